package campaign

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/internal/stamp"
)

const (
	resultsFormat  = "loopfree-results"
	resultsVersion = 1
)

// header is the first line of each file of results.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Campaign is a digest of the build and the settings. Each record repeats it.
	Campaign string          `json:"campaign"`
	Build    string          `json:"build"`
	Shard    string          `json:"shard,omitempty"`
	Settings job.Description `json:"settings"`
}

func newHeader(build string, s job.Description) header {
	return header{Format: resultsFormat, Version: resultsVersion, Campaign: digest([]any{build, s}), Build: build, Settings: s}
}

var errNotResults = fmt.Errorf("not a file of results, or its first line is damaged; that line has \"format\":%q and a checksum", resultsFormat)

// isHeader also finds a header within a file, where joining two files with cat leaves one.
func isHeader(object []byte) bool { return bytes.HasPrefix(object, []byte(`{"format":`)) }

// mayBeginHeader tells what a crash can leave of a first line from somebody's own file, which must
// not be written over. A power cut may leave zeros.
func mayBeginHeader(scrap []byte) bool {
	opening, scrap := []byte(`{"format":"`+resultsFormat+`"`), bytes.TrimRight(scrap, "\x00")
	return bytes.HasPrefix(scrap, opening) || bytes.HasPrefix(opening, scrap)
}

func parseHeader(object []byte) (h header, err error) {
	var first struct {
		Format  string
		Version json.RawMessage
	}
	if json.Unmarshal(object, &first) != nil || first.Format != resultsFormat {
		return h, errNotResults
	}
	if err := stamp.Check("file of results", string(first.Version), resultsVersion); err != nil {
		return h, err
	}
	// A bound that this release does not know would be left out of what it says holds.
	decoder := json.NewDecoder(bytes.NewReader(object))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&h); err != nil {
		return h, err
	}
	if len(h.Settings.Properties) == 0 {
		return h, errors.New("the settings name no property")
	}
	return h, nil
}

// agree refuses to mix a file's results with those of source, which has the header h.
func (h header) agree(file header, source string) error {
	if differences := differences(file.Settings, h.Settings); differences != "" {
		return fmt.Errorf("its results are for other settings than %s: %s", source, differences)
	}
	if file.Build != h.Build {
		return fmt.Errorf("its results are from another build than %s: %s, not %s", source, file.Build, h.Build)
	}
	if file.Campaign != h.Campaign {
		return fmt.Errorf("its results are from another campaign than %s", source)
	}
	return nil
}
