package system_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/internal/system"
)

// A field without an option could not be asked for, and one without a bound would narrow a verdict in silence.
func TestEachFieldOfAScenarioHasAnOptionAndABound(t *testing.T) {
	base := system.Scenario{LinkFailures: 1}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[system.Scenario]()) {
		changed := base
		switch value := reflect.ValueOf(&changed).Elem().FieldByIndex(field.Index); value.Kind() {
		case reflect.Bool:
			value.SetBool(true)
		case reflect.Int:
			value.SetInt(3)
		case reflect.String:
			value.SetString("tree")
		default:
			value.Set(reflect.ValueOf([]string{"a", "b"}))
		}
		read := base
		args := system.ScenarioOptions.Args(changed, base)
		for pair := range slices.Chunk(args, 2) {
			if err := system.ScenarioOptions.Set(&read, strings.TrimPrefix(pair[0], "--"), pair[1]); err != nil {
				t.Error(err)
			}
		}
		if !reflect.DeepEqual(read, changed) {
			t.Errorf("%s: %q is read as %+v", field.Name, args, read)
		}
		if slices.Equal(changed.Bounds(), base.Bounds()) {
			t.Errorf("the bounds do not show %s", field.Name)
		}
	}
}
