package g8032

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// plane floods on the ports that are not blocked.
type plane []model.Port

func (protocol) View(b model.Bridge, s state) model.View {
	var open plane
	for side, link := range b.Ports {
		if !s.blocked[side] {
			open = append(open, link.Port)
		}
	}
	return model.View{Plane: open}
}

func (open plane) Forward(_ model.Frame, in model.Port) model.Decision {
	if in != model.NoPort && !slices.Contains(open, in) {
		return model.Decision{Why: "that port is blocked"}
	}
	return model.Decision{Deliver: true, Flood: open, Why: "neither port is blocked"}
}
