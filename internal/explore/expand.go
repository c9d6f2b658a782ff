package explore

import (
	"errors"

	"github.com/pgcl/pgcl/ast"
	"github.com/pgcl/pgcl/internal/flow"
	"github.com/pgcl/pgcl/internal/machine"
	"github.com/pgcl/pgcl/internal/pages"
	"github.com/pgcl/pgcl/internal/solve"
	"github.com/pgcl/pgcl/num"
)

// An equation is the right-hand side that is being written for one unknown.
type equation struct {
	terms  []term
	action int // the index of the term that starts the current action
	trail  []change
	fault  error
	cut    bool
	places []int32 // by 1 + unknown: where merge last saw it among the terms
}

// A term is weight · value(to), or starts an action whose reward is the weight.
type term struct {
	to     solve.Unknown
	weight solve.Const
}

const startAction = solve.Stop - 1

// A change remembers what a register held, so that the next path can start from the same state.
type change struct {
	slot int
	old  machine.Value
}

// expand writes the equation of u, by following all paths from its state to the next stations.
func (m *model) expand(u solve.Unknown) {
	o := m.enter(u)
	m.terms, m.action, m.trail = append(m.terms[:0], term{startAction, solve.Zero}), 0, m.trail[:0]
	m.follow(o, solve.One)
	m.status[u] = defined
	m.expanded++
	if m.cut {
		m.cuts, m.cut = append(m.cuts, u), false
	}
	if m.fault != nil {
		m.faults[u], m.failed = m.fault, append(m.failed, u)
		m.fault, m.terms = nil, append(m.terms[:0], term{startAction, solve.Zero})
	}
	if len(m.terms) > 8 {
		m.merge()
	}
	m.steps += 4 * len(m.terms)
	m.system.Define(u)
	for _, t := range m.terms {
		if t.to == startAction {
			m.system.Action(t.weight)
		} else {
			m.system.Term(t.weight, t.to)
		}
	}
}

// merge adds up the terms of an action that have the same target.
func (m *model) merge() {
	for len(m.places) <= m.len() {
		m.places = append(pages.Grow(m.places, 1), 0)
	}
	merged, action := m.terms[:0], 0
	for _, t := range m.terms {
		if t.to == startAction {
			action = len(merged)
		} else if at := int(m.places[t.to+1]); action < at && at < len(merged) && merged[at].to == t.to {
			merged[at].weight = m.add(merged[at].weight, t.weight)
			continue
		} else {
			m.places[t.to+1] = int32(len(merged))
		}
		merged = append(merged, t)
	}
	m.terms = merged
}

// arrive continues a path of probability p at o, and restores the registers afterwards.
func (m *model) arrive(o *op, p solve.Const) {
	if o.station {
		m.terms = append(m.terms, term{m.unknown(o), p})
		return
	}
	mark, regs := len(m.trail), m.machine.Regs
	m.follow(o, p)
	for i := len(m.trail) - 1; i >= mark; i-- {
		regs[m.trail[i].slot] = m.trail[i].old
	}
	m.trail = m.trail[:mark]
}

// follow takes the step o, and those after it up to the next stations, on a path of probability p.
func (m *model) follow(o *op, p solve.Const) {
	regs := m.machine.Regs
	for {
		var err error
		next := o.next
		m.steps++
		switch o.Kind {
		case flow.Head, flow.Skip:
		case flow.Assign:
			v := o.Code(regs)
			if !o.Fits(v) {
				m.at = o
				if v, err = m.machine.Stored(&o.Instruction); err != nil {
					break
				}
			}
			m.trail = append(m.trail, change{o.Slot, regs[o.Slot]})
			regs[o.Slot] = v
		case flow.Branch:
			v := o.Code(regs)
			if !v.IsInt() {
				m.at = o
				v, err = m.machine.Guard(&o.Instruction)
			}
			if v == 0 {
				next = o.other
			}
		case flow.Reward:
			err = m.earn(o, p)
		case flow.Flip:
			var chances []outcome
			if chances, err = m.outcomes(o); err != nil {
				break
			}
			left, right := chances[0].weight, chances[1].weight
			if right != solve.Zero {
				if left != solve.Zero {
					m.arrive(next, m.scale(p, left))
				}
				next, p = o.other, m.scale(p, right)
			}
		case flow.Choose:
			earned := m.terms[m.action].weight
			m.arrive(next, p)
			m.action, m.terms, next = len(m.terms), append(m.terms, term{startAction, earned}), o.other
		case flow.Sample:
			if err = m.draw(o, p); err == nil {
				return
			}
		default:
			if err = m.end(o, p); err == nil {
				return
			}
		}
		if err != nil {
			m.fail(o, p, err)
			return
		}
		if o = next; o.station {
			m.terms = append(m.terms, term{m.unknown(o), p})
			return
		}
	}
}

// collect adds p · amount to the reward of the current action.
func (m *model) collect(p, amount solve.Const) {
	if amount != solve.Zero {
		reward := &m.terms[m.action].weight
		*reward = m.add(*reward, m.scale(p, amount))
	}
}

// earn collects the expression of a Reward or a Finish.
func (m *model) earn(o *op, p solve.Const) error {
	if v := o.Code(m.machine.Regs); v.IsInt() && v >= 0 && !m.Liberal {
		m.collect(p, m.natural(v.Int64()))
		return nil
	}
	amount, err := m.outcomes(o)
	if err == nil {
		m.collect(p, amount[0].weight)
	}
	return err
}

// end finishes a path at a step without successors.
func (m *model) end(o *op, p solve.Const) error {
	switch o.Kind {
	case flow.Finish:
		if err := m.earn(o, p); err != nil {
			return err
		}
	case flow.Cut:
		m.cut = true
		m.collect(p, m.outlook(o))
	default:
		if m.leaks = true; o.Kind == flow.Reject && m.Liberal {
			m.collect(p, solve.One)
		}
	}
	m.stop(p)
	return nil
}

func (m *model) stop(p solve.Const) {
	if p != solve.One {
		m.terms = append(m.terms, term{solve.Stop, p})
	}
}

// maxUniform is the greatest number of values of a uniform draw that are followed.
const maxUniform = 1 << 22

// draw continues a path with each value of a Sample.
func (m *model) draw(o *op, p solve.Const) error {
	regs := m.machine.Regs
	m.trail = append(m.trail, change{o.Slot, regs[o.Slot]})
	if lo, hi, ok := o.Range(regs); ok && hi-lo < machine.Int(maxUniform) {
		each := m.scale(p, m.reciprocal(o, (hi-lo).Int64()+1))
		for i := range (hi - lo).Int64() + 1 {
			regs[o.Slot] = lo + machine.Int(i)
			m.arrive(o.next, each)
		}
		return nil
	}
	outcomes, err := m.outcomes(o)
	for _, x := range outcomes {
		regs[o.Slot] = x.value
		m.arrive(o.next, m.scale(p, x.weight))
	}
	return err
}

// fail ends a path at an error. What is merely too large to follow counts as its outlook.
func (m *model) fail(o *op, p solve.Const, err error) {
	if errors.Is(err, num.ErrTooLarge) || errors.Is(err, ast.ErrTooManyOutcomes) {
		if m.obstacle == nil {
			errors.As(err, &m.obstacle)
		}
		m.collect(p, m.outlook(o))
		m.stop(p)
	} else if m.fault == nil {
		m.fault = ast.InState(err, m.snapshot(o), m.graph.Among(m.live[o.node]))
	}
}
