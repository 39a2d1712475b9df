// Package option spells the fields of a struct as named options. One table of them gives the command
// line its flags, a claims file its keys, and a report the command that reproduces it.
package option

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Option is one setting of a T.
type Option[T any] struct {
	// Name is the flag without its dashes. In Usage, backquotes mark the word that stands for the value.
	Name, Usage string
	// Value returns the setting within a T.
	Value func(*T) Value
	// Bound, if set, says what the setting limits a verdict to, or returns "".
	Bound func(T) string
}

// Value reads and writes a setting as text. It is also what the flag library asks for.
type Value interface {
	Set(text string) error
	String() string
	Type() string
}

// Table lists the options of a T.
type Table[T any] []Option[T]

// Names returns the options' names.
func (table Table[T]) Names() (names []string) {
	for _, o := range table {
		names = append(names, o.Name)
	}
	return names
}

// Set gives an option a value from a file: a word, a number, or for a [List] any number of them.
func (table Table[T]) Set(t *T, name string, given any) error {
	i := slices.Index(table.Names(), name)
	if i < 0 {
		return model.UnknownName("key", name, table.Names())
	}
	value := table[i].Value(t)
	items := []any{given}
	if list, isList := given.([]any); isList && value.Type() == new(List).Type() {
		items = list
	}
	for _, item := range items {
		text := fmt.Sprint(item)
		switch err := value.Set(text); {
		case errors.Is(err, ErrNoSuchChoice):
			return model.UnknownName("value for "+name, text, strings.Split(value.Type(), "|"))
		case err != nil:
			return fmt.Errorf("%s cannot be %q: %w", name, text, err)
		}
	}
	return nil
}

// Args returns the flags that turn usual into t. Those named in always are given even if they change nothing.
func (table Table[T]) Args(t, usual T, always ...string) (args []string) {
	for _, o := range table {
		value := o.Value(&t)
		if list, repeats := value.(*List); repeats {
			for _, item := range *list {
				args = append(args, "--"+o.Name, item)
			}
		} else if value.String() != o.Value(&usual).String() || slices.Contains(always, o.Name) {
			args = append(args, "--"+o.Name, value.String())
		}
	}
	return args
}

// Bounds returns the phrases of the options that limit a verdict.
func (table Table[T]) Bounds(t T) (bounds []string) {
	for _, o := range table {
		if o.Bound == nil {
			continue
		}
		if bound := o.Bound(t); bound != "" {
			bounds = append(bounds, bound)
		}
	}
	return bounds
}
