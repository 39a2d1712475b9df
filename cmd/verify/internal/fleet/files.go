package fleet

import (
	"bytes"
	"context"

	"github.com/nats-io/nats.go/jetstream"
)

// putFile stores data in chunks that fit the server's limit, whatever that is set to.
func (l *link) putFile(ctx context.Context, name string, data []byte) error {
	const usualChunk = 128 << 10
	store, err := l.js.ObjectStore(ctx, l.stream(files))
	if err == nil {
		meta := jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(usualChunk, l.roomInMessage()))}}
		_, err = store.Put(ctx, meta, bytes.NewReader(data))
	}
	return err
}

func (l *link) getFile(ctx context.Context, name string) ([]byte, error) {
	store, err := l.js.ObjectStore(ctx, l.stream(files))
	if err != nil {
		return nil, err
	}
	return store.GetBytes(ctx, name)
}

// roomInMessage leaves half of max_payload for headers, which count towards it.
func (l *link) roomInMessage() int { return max(1, int(l.conn.MaxPayload()/2)) }

// deleteFile only saves room, since the whole store goes in the end.
func (l *link) deleteFile(ctx context.Context, name string) {
	if store, err := l.js.ObjectStore(ctx, l.stream(files)); err == nil {
		_ = store.Delete(ctx, name)
	}
}
