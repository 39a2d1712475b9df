// Command adapter shows how to put an RSTP stack under "verify fuzz rstp NETWORK --on exec:PROGRAM". It reads a
// request from each line of standard input, and writes a reply. Its stack is the model of mstpd, in stack.go:
// replace that file with calls to your own.
package main

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
)

type request struct {
	Op      string
	Bridges []setup
	Bridge  string
	Port    uint16
	Frame   string
}

type setup struct {
	Name, Address string
	Priority      uint16
	MaxAge        int `json:"max_age"`
	Ports         []struct {
		Port uint16
		Cost uint32
	}
}

type report struct {
	Root  string            `json:"root"`
	Cost  uint32            `json:"root_path_cost"`
	Ports map[uint16]string `json:"ports"`
	Sent  []sent            `json:"sent"`
}

type sent struct {
	Port  uint16 `json:"port"`
	Frame string `json:"frame"`
}

func main() {
	in, out, bridges := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout), map[string]*bridge{}
	for {
		var r request
		if err := in.Decode(&r); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		reply, err := answer(bridges, r)
		if err != nil {
			reply = map[string]any{"error": err.Error()}
		}
		if err := out.Encode(reply); err != nil {
			log.Fatal(err)
		}
	}
}

func answer(bridges map[string]*bridge, r request) (reply map[string]any, err error) {
	switch r.Op {
	case "hello":
		return map[string]any{"version": 1, "name": "the example adapter"}, nil
	case "reset":
		clear(bridges)
		for _, s := range r.Bridges {
			bridges[s.Name], err = newBridge(s)
			if err != nil {
				return nil, err
			}
		}
	case "link-up", "link-down":
		bridges[r.Bridge].setLink(r.Port, r.Op == "link-up")
	case "receive":
		frame, notHex := hex.DecodeString(r.Frame)
		err = errors.Join(notHex, bridges[r.Bridge].receive(r.Port, frame))
	case "second":
		for _, b := range bridges {
			b.passSecond()
		}
	default:
		err = fmt.Errorf("unknown request %q", r.Op)
	}
	reports := map[string]report{}
	for name, b := range bridges {
		if r.Bridge == "" || r.Bridge == name {
			reports[name] = b.report()
		}
	}
	return map[string]any{"bridges": reports}, err
}
