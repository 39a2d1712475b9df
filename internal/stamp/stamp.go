// Package stamp checks the format and version of a stored file, so that every format refuses in the same words.
package stamp

import (
	"fmt"
	"strconv"
)

// Check returns an error unless a version, spelt as in JSON, is the one that this release reads.
// What is the file's kind, such as "trace".
func Check(what, spelt string, reads int) error {
	version, err := strconv.Atoi(spelt)
	text, quoting := strconv.Unquote(spelt)
	switch {
	case err == nil && version == reads:
		return nil
	case err == nil:
		return fmt.Errorf("the %s has version %d, and this release reads version %d", what, version, reads)
	case spelt == "":
		return fmt.Errorf(`the %s has no "version"; this release reads version %d`, what, reads)
	case quoting == nil:
		return fmt.Errorf(`"version" is the text %.20q, and must be a whole number without quotes, such as %d`, text, reads)
	}
	return fmt.Errorf(`"version" must be a whole number, such as %d, not %.20s`, reads, spelt)
}
