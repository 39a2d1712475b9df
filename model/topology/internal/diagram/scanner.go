package diagram

import (
	"regexp"
	"strings"
)

// scanner takes pieces from the front of a text, and counts lines.
type scanner struct {
	rest string
	line int
}

func (s *scanner) take(n int) string {
	taken := s.rest[:n]
	s.rest, s.line = s.rest[n:], s.line+strings.Count(taken, "\n")
	return taken
}

// match takes what a pattern that starts with "^" matches, and returns its groups, or nil.
func (s *scanner) match(pattern *regexp.Regexp) []string {
	groups := pattern.FindStringSubmatch(s.rest)
	if groups != nil {
		s.take(len(groups[0]))
	}
	return groups
}

// takeWhile takes the characters at the front that are of some class.
func (s *scanner) takeWhile(in func(rune) bool) string {
	return s.take(len(s.rest) - len(strings.TrimLeftFunc(s.rest, in)))
}

// skipPast takes all up to the end of a mark, or all that is left if there is none.
func (s *scanner) skipPast(mark string) (found bool) {
	_, after, found := strings.Cut(s.rest, mark)
	s.take(len(s.rest) - len(after))
	return found
}
