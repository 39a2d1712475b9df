package measure

import "github.com/loopfree/loopfree/model"

// declaredFormula stands in for a field of model.Definition.
func declaredFormula(d model.Definition) string {
	return map[string]string{
		"rstp": "spanning-tree", "cstp": "spanning-tree", "updown": "up-down", "hurp": "up-down-onto-branch",
		"tre": "one-hop-shortcuts", "tre+": "two-hop-shortcuts", "amstp": "tree-per-destination", "nrstp": "tree-per-destination",
	}[d.Name]
}
