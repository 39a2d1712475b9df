package option_test

import (
	"testing"

	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/model"
)

func TestCutSetting(t *testing.T) {
	protocol := model.Definition{Info: model.Info{Options: []model.Option{{Name: "mode", Choices: []string{"a:b=c"}}}}}
	for text, want := range map[string]string{"n=1": "n", "n=1=2": "n", "x=y:n=1": "x=y:n", "mode=a:b=c": "mode", "x=y:mode=a:b=c": "x=y:mode"} {
		if key, value, ok := option.CutSetting(text, protocol); !ok || key != want || key+"="+value != text {
			t.Errorf("%s: got %q and %q", text, key, value)
		}
	}
}
