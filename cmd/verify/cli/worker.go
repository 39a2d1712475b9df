package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/cmd/verify/internal/fleet"
)

func (a *app) workerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker URL",
		Short: "Do the jobs of a check, sweep or fuzz run on another machine",
		Long: `Do the jobs of a check, sweep or fuzz run that has --serve or --nats.

A worker may join or leave at any time, and exits with 0 once the campaign has
ended. It must be the same build as the coordinator. It reads the token, if one
is needed, from LOOPFREE_TOKEN or --token-file.`,
		Example: `  verify worker nats://127.0.0.1:4222
  verify worker tls://head.example:4222 --token-file token --tls-ca ca.pem`,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	cores, memory := flags.Int("workers", 0, "cores to use, each for one job at a time (default all)"), new(size)
	flags.Var(memory, "memory", "give up on jobs near this much memory (default 60% of the machine or container)")
	access := addFleetFlags(flags)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := access.value(cmd.Context(), a.warn)
		if err != nil {
			return err
		}
		host, err := a.campaignHost(a.host())
		if err != nil {
			return err
		}
		host.Limits.Workers, host.Limits.Memory = *cores, uint64(*memory)
		done, err := options.Work(cmd.Context(), args[0], host)
		switch {
		case err != nil && cmd.Context().Err() != nil:
			return checker.ErrInterrupted
		case err != nil:
			return err
		case a.json:
			return json.NewEncoder(a.stdout).Encode(map[string]int{"schema": 1, "jobs": done})
		}
		_, err = fmt.Fprintf(a.stdout, "The campaign has ended. Jobs done here: %d\n", done)
		return err
	}
	return cmd
}

// fleetFlags say how a coordinator and its workers reach each other.
type fleetFlags struct {
	options   fleet.Options
	tokenFile string
}

func addFleetFlags(flags *pflag.FlagSet) *fleetFlags {
	f := new(fleetFlags)
	o := &f.options
	flags.StringVar(&o.Name, "fleet", "default", "the `name` that keeps this campaign apart from others on a NATS server")
	flags.StringVar(&f.tokenFile, "token-file", "", "read the token from this `file`, and not from LOOPFREE_TOKEN")
	flags.StringVar(&o.Credentials, "creds", "", "log in to a NATS cluster with this credentials `file`")
	flags.StringVar(&o.Certificate, "tls-cert", "", "this end's TLS certificate, a PEM `file`")
	flags.StringVar(&o.Key, "tls-key", "", "its private key, a PEM `file`")
	flags.StringVar(&o.CA, "tls-ca", "", "demand that the other end's certificate is signed by one in this PEM `file`")
	flags.DurationVar(&o.Patience, "wait", 10*time.Minute, "give up once the server or the coordinator has been away this long")
	return f
}

func fleetFlagNames() (names []string) {
	var flags pflag.FlagSet
	addFleetFlags(&flags)
	flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

// value takes the token from a file or the environment, since any user can read a command line.
func (f *fleetFlags) value(ctx context.Context, note func(string, ...any)) (fleet.Options, error) {
	o := f.options
	o.Note, o.Token = note, strings.TrimSpace(os.Getenv("LOOPFREE_TOKEN"))
	if f.tokenFile == "" {
		return o, nil
	}
	data, err := readFile(ctx, f.tokenFile)
	o.Token = strings.TrimSpace(strings.TrimPrefix(string(data), "\uFEFF"))
	if err == nil && o.Token == "" {
		err = fmt.Errorf("%s holds no token", f.tokenFile)
	}
	return o, err
}
