package l2tp

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/katalix/go-l2tp/config"
	"github.com/katalix/go-l2tp/l2tp"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// Parse returns the L2TPv3 Ethernet sessions in one site's configuration, in the order of their
// tunnels' and their own names. Sessions of other kinds are skipped.
func Parse(file, text string) (ends, skipped []*End) {
	checkNesting(text)
	site, err := load(text)
	if err != nil && tomlErrorPlace.MatchString(err.Error()) {
		decode.FailSyntax("TOML", tomlErrorPlace, err.Error())
	} else if err != nil {
		decode.Failf(0, "%s", decode.Printable(err.Error()))
	}
	slices.SortFunc(site.Tunnels, func(a, b config.NamedTunnel) int { return cmp.Compare(a.Name, b.Name) })
	for _, tunnel := range site.Tunnels {
		slices.SortFunc(tunnel.Sessions, func(a, b config.NamedSession) int { return cmp.Compare(a.Name, b.Name) })
		for _, session := range tunnel.Sessions {
			e := newEnd(file, tunnel, session)
			switch missing := e.missingSetting(); {
			case tunnel.Config.Version != l2tp.ProtocolVersion3 || session.Config.Pseudowire != l2tp.PseudowireTypeEth:
				skipped = append(skipped, e)
			case missing != "":
				decode.Failf(tunnelLine(text, tunnel.Name), "pseudowire %v needs %q, or ql2tpd cannot set it up", e, missing)
			default:
				ends = append(ends, e)
			}
		}
	}
	return ends, skipped
}

// missingSetting names the first setting without which e cannot be matched with its far end, if there is one.
func (e *End) missingSetting() string {
	switch {
	case e.peer == "":
		return "peer"
	case e.tunnelID == 0:
		return "tid"
	case e.peerTunnelID == 0:
		return "ptid"
	case e.sessionID == 0:
		return "sid"
	case e.peerSessionID == 0:
		return "psid"
	}
	return ""
}

// tunnelLine finds a tunnel's first header, since the library keeps no places. It is 0 if there is none.
func tunnelLine(text, tunnel string) int {
	bare := strings.NewReplacer(" ", "", "\t", "", `"`, "", "'", "")
	header := "[tunnel." + bare.Replace(tunnel)
	for number, line := range decode.Lines(bare.Replace(text)) {
		if strings.HasPrefix(line, header+"]") || strings.HasPrefix(line, header+".") {
			return number
		}
	}
	return 0
}

func newEnd(file string, tunnel config.NamedTunnel, session config.NamedSession) *End {
	t, s := tunnel.Config, session.Config
	e := &End{
		File: file, Tunnel: tunnel.Name, Session: session.Name, Interface: s.InterfaceName,
		encapsulation: "udp", sublayer: "none",
		local: t.Local, peer: t.Peer,
		tunnelID: uint32(t.TunnelID), peerTunnelID: uint32(t.PeerTunnelID),
		sessionID: uint32(s.SessionID), peerSessionID: uint32(s.PeerSessionID),
		cookie: hex.EncodeToString(s.Cookie), peerCookie: hex.EncodeToString(s.PeerCookie),
	}
	if t.Encap == l2tp.EncapTypeIP {
		e.encapsulation = "ip"
	}
	if s.L2SpecType == l2tp.L2SpecTypeDefault {
		e.sublayer = "default"
	}
	return e
}

var tomlErrorPlace = regexp.MustCompile(`(?s)\((\d+), \d+\): (.*)`)

// load shields its caller from the TOML parser, which can panic.
func load(text string) (*config.Config, error) {
	defer func() {
		if cause := recover(); cause != nil {
			decode.Failf(0, "bad TOML: %s", decode.Printable(fmt.Sprint(cause)))
		}
	}()
	return config.LoadString(text)
}

// checkNesting guesses the depth before the parser, which recurses without limit. A bracket in a string
// or a comment can mislead it, so it also limits their number, to more than a site with every port in use needs.
func checkNesting(text string) {
	const mostBrackets = 50_000
	if strings.Count(text, "[")+strings.Count(text, "{") > mostBrackets {
		decode.Failf(0, "more than the limit of %d tables and arrays", mostBrackets)
	}
	depth := 0
	for number, line := range decode.Lines(text) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		depth += strings.Count(line, "[") + strings.Count(line, "{")
		tree.CheckDepth(number, depth+strings.Count(line, "."))
		depth = max(0, depth-strings.Count(line, "]")-strings.Count(line, "}"))
	}
}
