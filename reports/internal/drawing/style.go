package drawing

import (
	_ "embed"
	"strings"
)

//go:embed drawing.css
var styleSheet string

// palette holds each colour's name, and its value on a light and on a dark page.
var palette = [][3]string{
	{"paper", "#ffffff", "#14181f"},
	{"panel", "#f4f6f9", "#212833"},
	{"rule", "#d3d9e1", "#38424f"},
	{"ink", "#1c2430", "#e8edf4"},
	{"muted", "#566273", "#a3afbf"},
	{"wire", "#76828f", "#7f8b9b"},
	{"frame", "#0b66c3", "#62b0ff"},
	{"alarm", "#c9202f", "#ff6f76"},
	{"alarm-wash", "#fddcdc", "#54252c"},
	{"message", "#945a00", "#f2b84b"},
	{"message-wash", "#fff1cf", "#41351a"},
	{"good", "#16703c", "#62d08f"},
}

// PageStyle returns the drawings' style sheet for a web page. The colours become variables that
// follow the page's color-scheme.
func PageStyle() string {
	variables := ""
	for _, colour := range palette {
		variables += "--" + colour[0] + ":light-dark(" + colour[1] + "," + colour[2] + ");"
	}
	return ":root{" + variables + "}\n" + styleSheet
}

// withColours spells the colours out, since the programs that put SVG into papers know no variables.
func withColours(sheet string) string {
	light, dark := sheet, sheet
	for _, colour := range palette {
		variable := "var(--" + colour[0] + ")"
		light, dark = strings.ReplaceAll(light, variable, colour[1]), strings.ReplaceAll(dark, variable, colour[2])
	}
	return light + "@media (prefers-color-scheme: dark) {\n" + dark + "}\n"
}
