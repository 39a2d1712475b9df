package rstp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

func TestNewTakesDefaultsAndIgnoresOtherLayersSettings(t *testing.T) {
	if rstp.New(model.Settings{"levels": "3"}) != rstp.New(model.Settings{"max-age": "20", "epochs": "off"}) {
		t.Error("the settings that are left out do not have their defaults")
	}
}

func TestNewRefusesABadValue(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "epochs") {
			t.Errorf("want a panic that names the option, got %s", cause)
		}
	}()
	rstp.New(model.Settings{"epochs": "yes"})
}
