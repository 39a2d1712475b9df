//go:build !linux

package l2tp

import "github.com/loopfree/loopfree/model/topology/internal/decode"

// Parse always fails, because the library that reads ql2tpd's files builds only on Linux.
func Parse(_, _ string) (ends, skipped []*End) {
	decode.Failf(0, "ql2tpd configurations can be read only on Linux; convert the folder there with \"verify topology FOLDER --to yaml\"")
	return nil, nil
}
