package amstp

import (
	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// withdrawOption is an addition to the draft, in which a lost path only ages out.
func withdrawOption() model.Option {
	return option.Addition("withdraw", "A bridge that loses its path says so; off waits for ageing")
}

// bareWithdrawal reports whether a record only says that there is no path, with no epoch to spread.
func bareWithdrawal(says rstp.BPDU) bool { return says.Role == model.Disabled && says.Epoch == 0 }

// isNews reports whether a record is a reason to send a BPDU.
func (p protocol) isNews(says rstp.BPDU) bool { return p.withdraws || !bareWithdrawal(says) }

// withdrawsTheRest reports whether a BPDU takes back the trees that it has no record of.
func (p protocol) withdrawsTheRest(m bpdu) bool { return p.withdraws && m.complete }
