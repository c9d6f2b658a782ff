package solve

import "slices"

// endComponents is the memory of the search for end components. An end component is a set of states
// and of their actions that is strongly connected and that no such action leaves.
type endComponents struct {
	table  table
	layout layout
	roots  []Unknown
}

// findEndComponents leaves usable only the actions that lie in an end component of usable actions,
// and reports whether there are any. If so, each maximal end component is a class, and so is each
// other state.
func (r *reducer) findEndComponents() bool {
	c := &r.loaded
	for split := true; split; {
		if r.prune(); !slices.Contains(r.usable, true) {
			return false
		}
		r.classify()
		split = false
		for a, s := range c.owner {
			leaves := func(t int32) bool { return r.class[t] != r.class[s] }
			if r.usable[a] && slices.ContainsFunc(c.edges(int32(a)), leaves) {
				r.usable[a], split = false, true
			}
		}
	}
	return true
}

// classify makes a class of each strongly connected component of the usable actions.
func (r *reducer) classify() {
	c, e := &r.loaded, &r.ends
	e.table.reset()
	e.roots = e.roots[:0]
	for s := range int32(c.states()) {
		e.roots = append(e.roots, Unknown(s))
		e.table.start(Unknown(s))
		for a := c.firstAction[s]; a < c.firstAction[s+1]; a++ {
			if r.usable[a] {
				for _, t := range c.edges(a) {
					e.table.add(term{to: Unknown(t)})
				}
			}
		}
	}
	e.table.seal(Zero)
	e.layout.find(&e.table, e.roots, 1)
	r.order, r.class = r.order[:0], zeroed(r.class, c.states())
	class := int32(0)
	for states := range e.layout.components() {
		for _, s := range states {
			r.order, r.class[s] = append(r.order, int32(s)), class
		}
		class++
	}
}
