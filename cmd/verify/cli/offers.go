package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/reports"
)

// offers are the words that may come next on a command line. The zero value offers nothing.
type offers struct {
	words []offer
	// paths, if set, leaves it to the shell to offer files or folders.
	paths *cobra.ShellCompDirective
}

type offer struct{ word, description string }

var (
	offerFiles   = offers{paths: new(cobra.ShellCompDirectiveDefault)}
	offerFolders = offers{paths: new(cobra.ShellCompDirectiveFilterDirs)}
)

func offerWords(words []string) (o offers) {
	for _, word := range words {
		o.add(word, "")
	}
	return o
}

func (o *offers) add(word, description string) { o.words = append(o.words, offer{word, description}) }

func (o offers) without(words []string) offers {
	return offers{words: slices.DeleteFunc(o.words, func(w offer) bool { return slices.Contains(words, w.word) })}
}

func (o offers) after(prefix string) (prefixed offers) {
	for _, w := range o.words {
		prefixed.add(prefix+w.word, w.description)
	}
	return prefixed
}

// inList makes each word the next item of a list with commas, unless that has it already.
func (o offers) inList(typed string) offers {
	earlier := typed[:strings.LastIndex(typed, ",")+1]
	return o.without(strings.Split(earlier, ",")).after(earlier)
}

// matching returns, once each, the words that begin as typed. It leaves out any that could act on a terminal.
func (o offers) matching(typed string) (matches []offer) {
	seen := map[string]bool{}
	for _, w := range o.words {
		if strings.HasPrefix(w.word, typed) && !seen[w.word] && w.word == reports.Printable(w.word) {
			matches, seen[w.word] = append(matches, w), true
		}
	}
	return matches
}

func (o offers) forShell(typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if o.paths != nil {
		return nil, *o.paths
	}
	var completions []cobra.Completion
	directive := cobra.ShellCompDirectiveNoFileComp
	for _, w := range o.matching(typed) {
		if strings.TrimRight(w.word, "=:/") != w.word { // More of this word is to come.
			directive |= cobra.ShellCompDirectiveNoSpace
		}
		if w.description != "" {
			w.word = cobra.CompletionWithDesc(w.word, reports.Printable(strings.Join(strings.Fields(w.description), " ")))
		}
		completions = append(completions, w.word)
	}
	return completions, directive
}
