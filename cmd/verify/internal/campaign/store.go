package campaign

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/cmd/verify/internal/journal"
)

const extension = ".jsonl"

// store is the records of one campaign, in any number of files. It keeps only their places in
// memory, since a campaign may have millions, and traces.
type store struct {
	header header
	// source says where the header came from. It is empty until there is one.
	source string
	warn   func(format string, args ...any)

	journals []*journal.Journal
	// own is the journal that new records go to.
	own     *journal.Journal
	records map[int]journal.Place
	lastJob int
	// shardCounts holds the N of each file's shard.
	shardCounts map[int]bool
}

func newStore(warn func(string, ...any)) *store {
	return &store{warn: warn, records: map[int]journal.Place{}, shardCounts: map[int]bool{}}
}

// resultFiles lists the files of results in a folder, or returns the path if it is one of them.
func resultFiles(path string) ([]string, error) {
	info, err := os.Stat(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("there is no folder %s", path)
	} else if err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := os.ReadDir(path)
	var files []string
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && filepath.Ext(name) == extension && !strings.HasPrefix(name, ".") {
			files = append(files, filepath.Join(path, name))
		}
	}
	return files, err
}

func (s *store) read(files []string) error {
	for _, path := range files {
		reader := fileReader{store: s}
		j, err := journal.Open(path, reader.take)
		if err != nil {
			return err
		}
		s.journals = append(s.journals, j)
	}
	return nil
}

// resume reads all of a folder, and opens the shard's file in it for new records.
func (s *store) resume(folder string, shard Shard) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot keep results in %s: %w", folder, err)
	}
	files, err := resultFiles(folder)
	if err != nil {
		return err
	}
	path := filepath.Join(folder, shard.filename())
	if err := s.read(slices.DeleteFunc(files, func(file string) bool { return file == path })); err != nil {
		return err
	}
	reader := fileReader{store: s}
	if s.own, err = journal.OpenToAppend(path, reader.take); err != nil {
		return err
	}
	s.journals = append(s.journals, s.own)
	if !reader.headed {
		h := s.header
		h.Shard = shard.String()
		_, err = s.own.Append(mustEncode(h))
	}
	return err
}

// fileReader takes the lines of one file into a store.
type fileReader struct {
	store  *store
	headed bool
}

func (f *fileReader) take(line journal.Line) error {
	switch {
	case line.Scrap != nil && (f.headed || mayBeginHeader(line.Scrap)):
	case !f.headed || isHeader(line.Object):
		f.headed = true
		return f.store.takeHeader(line.Journal.Path, line.Object)
	case line.Object == nil:
		f.store.warn("%s:%d: the line is damaged, so its job counts as not done", line.Journal.Path, line.Number)
	default:
		return f.store.takeRecord(line.Place, line.Object)
	}
	return nil
}

func (s *store) takeHeader(path string, object []byte) error {
	h, err := parseHeader(object)
	if err != nil {
		return err
	}
	if shard, err := ParseShard(h.Shard); err == nil {
		s.shardCounts[shard.Count] = true
	}
	if s.source == "" {
		s.header, s.source = h, path
	}
	return s.header.agree(h, s.source)
}

func (s *store) takeRecord(at journal.Place, object []byte) error {
	var record Record
	err := json.Unmarshal(object, &record)
	if err == nil {
		err = record.validate(s.header.Settings)
	}
	if err != nil {
		return fmt.Errorf("not a job's record: %w", err)
	}
	if record.Campaign != s.header.Campaign {
		return errors.New("the record is from other settings or another build")
	}
	better, err := s.improves(record)
	if better {
		s.index(record, at)
	}
	return err
}

// improves reports whether a record says more than the store's, so that a job counts only once.
func (s *store) improves(record Record) (bool, error) {
	earlier, found, err := s.get(record.Job)
	if err != nil || !found {
		return err == nil, err
	}
	if property := record.contradiction(earlier); property != "" {
		return false, fmt.Errorf("job %d has the opposite verdict for %s in %s", record.Job, property, s.records[record.Job].Journal.Path)
	}
	return record.outranks(earlier), nil
}

func (s *store) index(record Record, at journal.Place) {
	s.records[record.Job], s.lastJob = at, max(s.lastJob, record.Job)
}

func (s *store) get(job int) (record Record, found bool, err error) {
	at, found := s.records[job]
	if !found {
		return record, false, nil
	}
	object, err := at.Read()
	if err == nil {
		err = json.Unmarshal(object, &record)
	}
	if err == nil && record.Job != job {
		err = fmt.Errorf("%s has changed while it was in use", at.Journal.Path)
	}
	return record, true, err
}

// add returns once those records of different jobs that are news are on the disk.
func (s *store) add(records []Record) error {
	var news []Record
	var objects [][]byte
	for _, record := range records {
		if better, err := s.improves(record); err != nil {
			return err
		} else if better {
			news, objects = append(news, record), append(objects, mustEncode(record))
		}
	}
	if len(news) == 0 {
		return nil
	}
	places, err := s.own.Append(objects...)
	if err != nil {
		return fmt.Errorf("%w\nWhat was recorded before is safe (jobs: %d), and the same command goes on from there", err, len(s.records))
	}
	for i, record := range news {
		s.index(record, places[i])
	}
	return nil
}

func (s *store) close() (err error) {
	for _, j := range s.journals {
		err = errors.Join(err, j.Close())
	}
	return err
}
