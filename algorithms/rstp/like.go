package rstp

import (
	"slices"

	"github.com/loopfree/loopfree/model"
)

// like names the implementation whose habits the model has.
type like uint8

const (
	likeNone like = iota
	likeMstpd
	likeOVS
)

var likeNames = []string{"none", "mstpd", "ovs"}

// OneSecond is the Name of a [model.Tick] that is half a round. It is for like=mstpd and like=ovs, whose timers count seconds.
const OneSecond = "second"

func likeOption() model.Option {
	return model.Option{
		Name: "like", Summary: "Take transitions in the order of a real implementation, with its bursts of BPDUs and its departures",
		Choices: likeNames, Implies: map[string]model.Settings{"ovs": {"agreement": "loose"}},
	}
}

// readLike refuses repairs, since no implementation shows when its machines would make them.
func readLike(s model.Settings) like {
	l := like(max(0, slices.Index(likeNames, s["like"])))
	if l != likeNone {
		refuseRepairs(s, "like")
	}
	return l
}

// habits is how an implementation settles what the standard leaves open, and where it departs from it.
type habits struct {
	// order lists, by role, the transitions in the order in which they are tried.
	order [model.Backup + 1][]transition
	times times

	backupNeverAgrees bool
	// disownsOldPriority takes what the bridge sent under another priority for another bridge's.
	disownsOldPriority bool
	// agreesBeforeUpdate leaves updtInfo out of allSynced, as IEEE 802.1D-2004 does and IEEE 802.1Q does not.
	agreesBeforeUpdate bool
	// senderOutranks takes any other vector from the stored one's sender for a better one, even from a port that is
	// not designated. The same vector and age are only repeated.
	senderOutranks bool
	// learningVoidsAgreements clears agreed on all other ports when superior information has the learning flag.
	learningVoidsAgreements bool
	// ignoresNewAge does not announce a message age that alone has changed.
	ignoresNewAge bool
	// flushesLater leaves fdbFlush set until the event is over, so the port detects no topology change before the next.
	flushesLater bool
}

// times are the timers' initial values.
type times struct {
	// perRound is how far the timers fall in a round, which is one hello time (2 s).
	perRound uint8
	// helloTime is fdWhile between RSTP neighbours (17.20.5), and alternateDelay what ALTERNATE_PORT sets it to.
	helloTime, alternateDelay uint8
	// fwdDelay (17.20.6) is rrWhile, and fdWhile towards classic STP.
	fwdDelay, rbWhile, tcWhile, rcvdInfoWhile uint8
	// migrateTime is 3 s (17.13.9). That is two ticks of a round, because the first may come at once.
	migrateTime uint8
}

var habitsOf = [...]habits{
	likeNone: {
		order: byRole(
			[]transition{rootPort, reroot, rootSynced, rootAgreed, rootProposed, rootLearn, rootForward, rerooted},
			[]transition{designatedRetired, designatedSynced, designatedDiscard, designatedAgreed, designatedPropose, designatedLearn, designatedForward},
			[]transition{alternatePort, backupPort, alternateAgreed, alternateProposed}),
		// Information ages out at the tick that ends the third round without a hello.
		times: times{perRound: 1, helloTime: 1, alternateDelay: 1, fwdDelay: 8, rbWhile: 2, tcWhile: 1, rcvdInfoWhile: 4, migrateTime: 2},
	},
	likeMstpd: {
		order: byRole(
			[]transition{reroot, rootSynced, rootAgreed, rootProposed, rootLearn, rootForward, rerooted, rootPort},
			[]transition{designatedRetired, designatedSynced, designatedAgreed, designatedPropose, designatedLearn, designatedForward, designatedDiscard},
			[]transition{alternateAgreed, alternateProposed, backupPort, alternatePort}),
		times:             times{perRound: 2, helloTime: 2, alternateDelay: 2, fwdDelay: 15, rbWhile: 4, tcWhile: 3, rcvdInfoWhile: 6, migrateTime: 3},
		backupNeverAgrees: true, disownsOldPriority: true,
	},
	likeOVS: {
		order: byRole(
			[]transition{rootPort, rerooted, rootLearn, rootForward, rootProposed, rootAgreed, reroot},
			[]transition{designatedDiscard, designatedLearn, designatedForward, designatedPropose, designatedSynced, designatedRetired},
			// ALTERNATE_PORT sets a delay that its own condition does not expect, so the port never gets to agree.
			[]transition{backupPort, alternatePort, alternateProposed, alternateAgreed}),
		times:              times{perRound: 2, helloTime: 2, alternateDelay: 15, fwdDelay: 15, rbWhile: 4, tcWhile: 3, rcvdInfoWhile: 6, migrateTime: 3},
		agreesBeforeUpdate: true, senderOutranks: true, learningVoidsAgreements: true, ignoresNewAge: true, flushesLater: true,
	},
}

func byRole(root, designated, alternate []transition) [model.Backup + 1][]transition {
	return [...][]transition{model.Root: root, model.Designated: designated, model.Alternate: alternate, model.Backup: alternate}
}

func (m *machine) habits() *habits { return &habitsOf[m.config.like] }
