//nolint:revive // The methods are those of Value.
package option

import (
	"errors"
	"strconv"
	"strings"
)

// Count is a whole number.
type Count int

func (*Count) Type() string     { return "int" }
func (c *Count) Int() int       { return int(*c) }
func (c *Count) String() string { return strconv.Itoa(int(*c)) }

func (c *Count) Set(text string) error {
	n, err := strconv.ParseInt(text, 0, strconv.IntSize)
	*c = Count(n)
	return errors.Unwrap(err) // The caller names the text.
}

// CountOrAny is a number, or the word "any".
type CountOrAny struct {
	*Count
	Any *bool
}

func (CountOrAny) Type() string { return "int|any" }

func (c CountOrAny) String() string {
	if *c.Any {
		return "any"
	}
	return c.Count.String()
}

func (c CountOrAny) Set(text string) error {
	*c.Any = text == "any"
	if c.Count.Set(text) != nil && !*c.Any {
		return errors.New("give a number, or any")
	}
	return nil
}

// Text is any text.
type Text string

func (*Text) Type() string     { return "string" }
func (t *Text) String() string { return string(*t) }

func (t *Text) Set(text string) error {
	*t = Text(text)
	return nil
}

// List gets an item each time that it is set.
type List []string

func (*List) Type() string     { return "stringArray" }
func (l *List) String() string { return strings.Join(*l, " ") }

func (l *List) Set(item string) error {
	*l = append(*l, item)
	return nil
}

// ErrNoSuchChoice is the error for a word that is not among those of a value's Type.
var ErrNoSuchChoice = errors.New("no such choice")

// Choice is one of two words, which stand for false and true.
type Choice struct {
	Flag    *bool
	No, Yes string
}

func (c Choice) Type() string { return c.No + "|" + c.Yes }

func (c Choice) String() string {
	if *c.Flag {
		return c.Yes
	}
	return c.No
}

func (c Choice) Set(word string) error {
	if word != c.No && word != c.Yes {
		return ErrNoSuchChoice
	}
	*c.Flag = word == c.Yes
	return nil
}
