package cli_test

import (
	"strings"
	"testing"
)

func TestEveryFormatOfTheTablesSaysTheMethod(t *testing.T) {
	const command = "measure --paper --table 2008-iv --networks 1 --roots 1 --ids shuffled --ties own --load link"
	const words = "Method: ids shuffled, ties by each protocol"
	e := export(t, 0, command, "csv", "html")
	for format, c := range map[string]struct{ got, want string }{
		"text": {e.stdout, words},
		"HTML": {e.read("html"), words},
		"CSV":  {e.read("csv"), ",shuffled,own,link"},
		"JSON": {export(t, 0, command+" --json").stdout, `"method": { "ids": "shuffled", "ties": "own", "load": "link" }`},
	} {
		if !strings.Contains(strings.Join(strings.Fields(c.got), " "), c.want) {
			t.Errorf("the %s lacks %q", format, c.want)
		}
	}
}
