package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/reports"
)

// offers gathers what a shell may put in the place of the word that is being typed.
type offers struct {
	typed string
	// prefix is the part of that word that is settled, and so comes before each offer.
	prefix string
	// taken holds the words that are not to be offered, or not again.
	taken map[string]bool

	completions []cobra.Completion
	directive   cobra.ShellCompDirective
}

// offer leaves out a word that does not begin as typed, or that could act on a terminal.
func (o *offers) offer(word, description string) {
	word = o.prefix + word
	if !strings.HasPrefix(word, o.typed) || o.taken[word] || word != reports.Printable(word) {
		return
	}
	o.taken[word] = true
	if strings.TrimRight(word, "=:/") != word { // More of this word is to come.
		o.directive |= cobra.ShellCompDirectiveNoSpace
	}
	if description != "" {
		word = cobra.CompletionWithDesc(word, reports.Printable(strings.Join(strings.Fields(description), " ")))
	}
	o.completions = append(o.completions, word)
}

func (o *offers) offerWords(words []string) {
	for _, word := range words {
		o.offer(word, "")
	}
}

// offerFiles leaves it to the shell, as offerFolders does.
func (o *offers) offerFiles()   { o.directive = cobra.ShellCompDirectiveDefault }
func (o *offers) offerFolders() { o.directive = cobra.ShellCompDirectiveFilterDirs }

func (o *offers) leaveOut(words []string) {
	for _, word := range words {
		o.taken[o.prefix+word] = true
	}
}

// inList makes each offer the next item of a list with commas, unless that has it already.
func (o *offers) inList() {
	o.prefix = o.typed[:strings.LastIndex(o.typed, ",")+1]
	o.leaveOut(strings.Split(o.prefix, ","))
}
