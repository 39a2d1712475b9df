package campaign

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Shard is one of Count shares of a campaign's jobs, from 1. The zero value is all of them.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(before)
	count, errCount := strconv.Atoi(after)
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return Shard{}, errors.New("a shard is I/N with I from 1 to N, such as 2/8")
	}
	if count == 1 {
		return Shard{}, nil
	}
	return Shard{index, count}, nil
}

// String returns "I/N", or nothing for all jobs.
func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// shardOf deals groups of jobs to so many shards in turn. Neighbours cost much the same, so the shards do too.
func shardOf(job Job, count int) Shard { return Shard{(job.Group-1)%count + 1, count} }

func (s Shard) has(job Job) bool { return s.Count == 0 || shardOf(job, s.Count) == s }

func (s Shard) filename() string {
	if s.Count == 0 {
		return "jobs" + extension
	}
	return fmt.Sprintf("shard-%d-of-%d%s", s.Index, s.Count, extension)
}
