// Package l2tp reads the Ethernet pseudowires in ql2tpd configurations, and pairs their ends.
// It reports errors through [decode.Try].
package l2tp

import (
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

// End is one site's side of a pseudowire.
type End struct {
	File, Tunnel, Session string
	Interface             string

	encapsulation, sublayer  string
	local, peer              string
	tunnelID, peerTunnelID   uint32
	sessionID, peerSessionID uint32
	cookie, peerCookie       string
}

func (e *End) String() string {
	return fmt.Sprintf("%q in %q", "tunnel."+e.Tunnel+".session."+e.Session, e.File)
}

// Pair joins the ends of each pseudowire, and returns as loose those whose far end is at no known
// site. If two ends are meant for each other but do not match, the error names them.
func Pair(ends []*End) (wires [][2]*End, loose []*End) {
	byID := map[[2]uint32][]*End{}
	partner := map[*End]*End{}
	for _, e := range ends {
		byID[[2]uint32{e.tunnelID, e.sessionID}] = append(byID[[2]uint32{e.tunnelID, e.sessionID}], e)
	}
	for _, e := range ends {
		var matches []*End
		for _, far := range byID[[2]uint32{e.peerTunnelID, e.peerSessionID}] {
			if far != e && far.reachedAt(e.peer) && len(differences(e, far)) == 0 {
				matches = append(matches, far)
			}
		}
		switch {
		case len(matches) == 0:
			loose = append(loose, e)
		case len(matches) > 1:
			decode.Failf(0, "pseudowire %v matches both %v and %v", e, matches[0], matches[1])
		case partner[e] == nil:
			partner[matches[0]] = e
			wires = append(wires, [2]*End{e, matches[0]})
		}
	}
	refuseMismatches(loose)
	return wires, loose
}

// refuseMismatches names the loose ends that mirror another in their addresses or their ids.
func refuseMismatches(loose []*End) {
	const mostNamed, mostCompared = 20, 2000
	loose = loose[:min(len(loose), mostCompared)]
	var problems []string
	named := map[*End]bool{}
	for i, e := range loose {
		if named[e] || len(problems) == mostNamed {
			continue
		}
		var nearest *End
		var fewest []string
		for _, far := range loose[i+1:] {
			if named[far] || !meantForEachOther(e, far) {
				continue
			}
			if found := differences(e, far); nearest == nil || len(found) < len(fewest) {
				nearest, fewest = far, found
			}
		}
		if nearest != nil {
			named[nearest] = true
			problems = append(problems, fmt.Sprintf("pseudowire %v does not match its far end, %v: %s", e, nearest, strings.Join(fewest, "; ")))
		}
	}
	if problems != nil {
		decode.Failf(0, "%s", strings.Join(problems, "\n"))
	}
}

func meantForEachOther(a, b *End) bool {
	idsMirror := a.tunnelID == b.peerTunnelID && a.peerTunnelID == b.tunnelID &&
		a.sessionID == b.peerSessionID && a.peerSessionID == b.sessionID
	return a.File != b.File && (idsMirror || a.reachedAt(b.peer) && b.reachedAt(a.peer))
}

// differences lists the settings on which the two ends of a pseudowire disagree.
func differences(a, b *End) []string {
	var found []string
	check := func(agree bool, here string, value any, there string, farValue any) {
		if !agree {
			found = append(found, fmt.Sprintf("%s = %q here but %s = %q there", here, fmt.Sprint(value), there, fmt.Sprint(farValue)))
		}
	}
	check(b.reachedAt(a.peer), "peer", a.peer, "local", b.local)
	check(a.reachedAt(b.peer), "local", a.local, "peer", b.peer)
	check(a.peerTunnelID == b.tunnelID, "ptid", a.peerTunnelID, "tid", b.tunnelID)
	check(a.tunnelID == b.peerTunnelID, "tid", a.tunnelID, "ptid", b.peerTunnelID)
	check(a.peerSessionID == b.sessionID, "psid", a.peerSessionID, "sid", b.sessionID)
	check(a.sessionID == b.peerSessionID, "sid", a.sessionID, "psid", b.peerSessionID)
	check(a.peerCookie == b.cookie, "peer_cookie", a.peerCookie, "cookie", b.cookie)
	check(a.cookie == b.peerCookie, "cookie", a.cookie, "peer_cookie", b.peerCookie)
	check(a.encapsulation == b.encapsulation, "encap", a.encapsulation, "encap", b.encapsulation)
	check(a.sublayer == b.sublayer, "l2spec_type", a.sublayer, "l2spec_type", b.sublayer)
	return found
}

// reachedAt reports whether a peer that sends to this address could reach e. Host names are
// compared as text and never looked up.
func (e *End) reachedAt(address string) bool {
	host, port := splitAddress(address)
	localHost, localPort := splitAddress(e.local)
	return (localHost == "" || localHost == host) && (localPort == "" || localPort == port || e.encapsulation == "ip")
}

// splitAddress returns a host in its usual spelling, or "" for any host, and a port.
func splitAddress(address string) (host, port string) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host = address
	}
	if ip, err := netip.ParseAddr(host); err == nil {
		host = ip.String()
		if ip.IsUnspecified() {
			host = ""
		}
	}
	return strings.ToLower(host), port
}

// LacksLocal reports whether the tunnel names no address of its own. It then matches any.
func (e *End) LacksLocal() bool { return e.local == "" }
