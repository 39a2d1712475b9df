package topology

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/l2tp"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// sitePrefix starts a comment that holds our own facts as JSON, since ql2tpd refuses unknown keys.
// A comment with a "tunnel" is about that tunnel's link, and one without is about the bridge.
const sitePrefix = "# loopfree: "

// ownPrefix tells the cost of one end from that of its link.
const ownPrefix = "own_"

// loadFolder reads a folder with one ql2tpd configuration for each site.
func loadFolder(folder string) (*Topology, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []File
	size := 0
	for _, entry := range entries {
		if entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || !strings.EqualFold(filepath.Ext(entry.Name()), ".toml") {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		data, err := readFile(path)
		if err != nil {
			return nil, err
		}
		size += len(data)
		if size > maxFileSize {
			return nil, inFile(folder, errFileTooLarge)
		}
		files = append(files, File{path, data})
	}
	if len(files) == 0 {
		return nil, inFile(folder, errors.New("a folder must hold a ql2tpd configuration (*.toml) for each site, and this one has none"))
	}
	return readSites(folder, files)
}

type siteReader struct {
	*draft
	ends []*l2tp.End
	// notes holds the comments about tunnels, by file and tunnel.
	notes map[[2]string]tree.Node
}

func readSites(folder string, files []File) (*Topology, error) {
	reading := folder // what an error is about
	t, err := build(func(d *draft) {
		d.file = folder
		r := siteReader{draft: d, notes: map[[2]string]tree.Node{}}
		if absolute, err := filepath.Abs(folder); err == nil {
			r.name = filepath.Base(absolute)
		}
		for _, file := range files {
			reading = file.Name
			r.readSite(file)
		}
		reading = folder
		r.connectSites()
	})
	return t, inFile(reading, err)
}

func (r *siteReader) readSite(file File) {
	text := decode.Text(file.Data, r.warn)
	b := r.declare(filepath.Base(file.Name), 0)
	b.Name = baseName(b.key)
	ends, skipped := l2tp.Parse(b.key, text)
	r.ends = append(r.ends, ends...)
	if i := slices.IndexFunc(ends, (*l2tp.End).LacksLocal); i >= 0 {
		r.warn(`pseudowire %v has no "local" address, without which ql2tpd cannot set it up`, ends[i])
	}
	for _, end := range skipped {
		r.warn("skipped session %v, which is not an L2TPv3 Ethernet pseudowire", end)
	}
	for i, line := range strings.Split(text, "\n") {
		if comment, ours := strings.CutPrefix(line, sitePrefix); ours {
			decode.Check(i+1, decode.Try(func() { r.readNote(b, tree.ParseJSON(comment)) }))
		}
	}
}

func (r *siteReader) readNote(b *draftBridge, note tree.Node) {
	if note.Has("tunnel") {
		r.notes[[2]string{b.key, note.Get("tunnel").Text}] = note
		return
	}
	b.Name = cmp.Or(note.Get("name").Text, b.Name)
	setScalars(note, b.set)
}

func (r *siteReader) connectSites() {
	wires, loose := l2tp.Pair(r.ends)
	for _, end := range loose {
		r.warn("skipped pseudowire %v, which has no far end in the folder", end)
	}
	for _, wire := range wires {
		l := draftLink{
			a: draftEnd{key: wire[0].File, label: wire[0].Interface},
			b: draftEnd{key: wire[1].File, label: wire[1].Interface},
		}
		for side, end := range wire {
			for _, item := range r.notes[[2]string{end.File, end.Tunnel}].Items {
				key := item.Key
				if key != "cost" {
					key = sidePrefixes[side] + strings.TrimPrefix(key, ownPrefix)
				}
				if err := l.set(key, item.Text); err != nil {
					decode.Failf(0, "the comment on pseudowire %v: %w", end, err)
				}
			}
		}
		r.link(l)
	}
}

const siteTunnel = `
[tunnel.%[1]s]
version = "l2tpv3"
encap = "udp"
local = "%[2]v"
peer = "%[3]v"
tid = %[4]d
ptid = %[5]d

[tunnel.%[1]s.session.eth]
pseudowire = "eth"
sid = %[4]d
psid = %[5]d
interface_name = %[6]q
l2spec_type = "default"
`

// writeQL2TPD makes each bridge a site, and each link a tunnel with one Ethernet pseudowire.
func writeQL2TPD(t *Topology) []File {
	sites, interfaces := t.safeNames(), t.interfaceNames("l2tp")
	files := make([]File, len(t.Bridges))
	for i, own := range t.cablesByPort() {
		b := t.Bridges[i]
		out := fmt.Appendf(nil, "# ql2tpd configuration for the site at %v. Put its pseudowires' interfaces in one bridge.\n",
			siteAddress(End{Bridge: i}).Addr())
		out = appendSiteNote(out, append(b.attributes(), attribute{"name", b.Name}))
		var tunnels []byte
		for _, c := range own {
			tunnel := fmt.Sprintf("port%d", c.near.Port)
			note := []attribute{{"tunnel", tunnel}, {"port", c.near.Port}, {"label", c.near.Label}, {"cost", t.Links[c.link].Cost}}
			out = appendSiteNote(out, append(note, c.near.attributes(ownPrefix)...))
			id, peerID := 2*c.link+1+c.side, 2*c.link+2-c.side
			tunnels = fmt.Appendf(tunnels, siteTunnel, tunnel, siteAddress(c.near), siteAddress(c.far), id, peerID, interfaces[c.link][c.side])
		}
		files[i] = File{sites[i] + ".toml", append(out, tunnels...)}
	}
	return files
}

func appendSiteNote(out []byte, attributes []attribute) []byte {
	fields := map[string]any{}
	for _, a := range attributes {
		fields[a.key] = a.value
	}
	data, _ := json.Marshal(fields) // Strings, whole numbers and marks always can be.
	return fmt.Appendf(out, "%s%s\n", sitePrefix, data)
}

// siteAddress is in 198.18.0.0/15, which RFC 2544 sets aside for test labs.
func siteAddress(end End) netip.AddrPort {
	const firstPort = 10000
	host := end.Bridge + 1
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{198, 18 + byte(host>>16), byte(host >> 8), byte(host)}), firstPort+uint16(end.Port))
}
