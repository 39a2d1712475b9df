package option

import (
	"strings"

	"github.com/loopfree/loopfree/model"
)

// CutSetting splits name=value or BRIDGE:name=value. A bridge's name may hold "=", and so may a choice
// of one of the protocols.
func CutSetting(text string, protocols ...model.Definition) (key, value string, ok bool) {
	for _, protocol := range protocols {
		for _, option := range protocol.Options {
			for _, choice := range option.Choices {
				if strings.HasSuffix(":"+text, ":"+option.Name+"="+choice) {
					return strings.TrimSuffix(text, "="+choice), choice, true
				}
			}
		}
	}
	if last := strings.LastIndex(text, "="); last >= 0 && strings.Contains(text[:last], ":") {
		return text[:last], text[last+1:], true
	}
	return strings.Cut(text, "=")
}
