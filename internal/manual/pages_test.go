package manual_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// root is the top of the checkout.
var root = os.DirFS("../..")

// manualPages returns the text of the README and of every page under docs, by path.
func manualPages(t *testing.T) map[string]string {
	t.Helper()
	pages := map[string]string{}
	read := func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".md") {
			var text []byte
			text, err = fs.ReadFile(root, path)
			pages[path] = strings.ReplaceAll(string(text), "\r\n", "\n")
		}
		return err
	}
	for _, start := range []string{"README.md", "docs"} {
		if err := fs.WalkDir(root, start, read); err != nil {
			t.Fatal(err)
		}
	}
	return pages
}

var (
	relativeLink = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor  = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	pages := manualPages(t)
	for page, text := range pages {
		for _, link := range relativeLink.FindAllStringSubmatch(text, -1) {
			target, anchor := page, link[2]
			if link[1] != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(page), link[1]))
			}
			if _, err := fs.Stat(root, target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if text, isPage := pages[target]; isPage && anchor != "" && !slices.Contains(anchors(text), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
}

func anchors(page string) (all []string) {
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		all = append(all, strings.ReplaceAll(strings.ToLower(notInAnchor.ReplaceAllString(match[1], "")), " ", "-"))
	}
	return all
}

func TestTheManualOffersOnlyWhatIsPublished(t *testing.T) {
	for page, text := range manualPages(t) {
		if offer := regexp.MustCompile(`@latest|go get github|release archive`).FindString(text); offer != "" {
			t.Errorf("%s offers %q, and no release is published", page, offer)
		}
	}
	if !regexp.MustCompile(`SPIN[^.]*one core`).MatchString(manualPages(t)["README.md"]) {
		t.Error("the README does not say that SPIN used one core")
	}
}
