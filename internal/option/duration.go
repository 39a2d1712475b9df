//nolint:revive // The methods are those of Value.
package option

import (
	"errors"
	"strings"
	"time"
)

// Duration is a time with its unit.
type Duration time.Duration

func (*Duration) Type() string { return "duration" }

// String keeps to ASCII, so that a printed command can be typed.
func (d *Duration) String() string { return strings.Replace(time.Duration(*d).String(), "µ", "u", 1) }

func (d *Duration) Set(text string) error {
	parsed, err := time.ParseDuration(text)
	if err != nil {
		return errors.New("give a time with its unit, such as 500us, 10ms or 2s")
	}
	*d = Duration(parsed)
	return nil
}
