package explore

import (
	"math/bits"
	"slices"

	"github.com/pgcl/pgcl/internal/machine"
	"github.com/pgcl/pgcl/internal/solve"
)

// A directory numbers the states of all stations, in the order of their discovery.
type directory struct {
	tables []*table
	// By unknown: its table, and its key, or the key's place in the table's arena if it has several words.
	homes []int32
	keys  []uint64
	bytes int // in the tables
}

// A table finds the unknowns of one station by the values of the live registers.
//
// A key packs those values into bit fields, each as narrow as the values seen so far allow. A value
// that does not fit widens its field, and all keys are packed anew.
type table struct {
	layout
	id      int32
	count   int
	layouts int
	// cells hold 1 + an unknown, or 0. They are indexed by the key itself if dense, and else by
	// open addressing.
	cells []int32
	dense bool
	arena []uint64
	key   []uint64
}

type layout struct {
	fields []field
	words  int
	bits   int
}

// A field holds (value − base) / 2^stride. With a stride of 1, its values are all integers or all handles.
type field struct {
	slot        int32
	word        int32
	shift, size uint8
	stride      uint8
	base        machine.Value
	mask        uint64
}

func (d *directory) len() int { return len(d.keys) }

// newTable returns an empty table for the given live slots.
func (d *directory) newTable(slots []int, regs []machine.Value) *table {
	t := &table{id: int32(len(d.tables))}
	for _, slot := range slots {
		t.fields = append(t.fields, field{slot: int32(slot), stride: 1, base: regs[slot]})
	}
	t.arrange()
	d.tables = append(d.tables, t)
	d.bytes += 200 + 32*len(slots)
	d.rehash(t)
	return t
}

// offset returns what f holds for v. An odd difference rotates into the top bit, and so does not fit.
func (f *field) offset(v machine.Value) uint64 {
	return bits.RotateLeft64(uint64(v-f.base), -int(f.stride))
}

// widen makes room for v, and for more values on its side.
func (f *field) widen(v machine.Value) {
	const limit = 1 << 60
	lo, hi := min(f.base, v), max(f.base+machine.Value(f.mask<<f.stride), v)
	if f.size == 64 || lo < -limit || hi > limit {
		f.base, f.stride, f.size = 0, 0, 64
		return
	}
	if (v-f.base)&1 == 1 {
		f.stride = 0
	}
	if f.size = uint8(bits.Len64(uint64(hi-lo) >> f.stride)); f.size > 24 {
		f.size = min(f.size+8, 61)
	}
	if f.base = lo; v == lo {
		f.base = hi - (1<<f.size-1)<<f.stride
	}
}

// arrange places the fields in words.
func (l *layout) arrange() {
	l.words, l.bits = 1, 0
	used := 0
	for i := range l.fields {
		f := &l.fields[i]
		if used+int(f.size) > 64 {
			l.words, used = l.words+1, 0
		}
		f.word, f.shift, f.mask = int32(l.words-1), uint8(used%64), 1<<f.size-1
		used, l.bits = used+int(f.size), l.bits+int(f.size)
	}
}

// packWord returns the key of the registers in a layout of one word, and whether they fit it.
func (l *layout) packWord(regs []machine.Value) (key uint64, fits bool) {
	var excess uint64
	for i := range l.fields {
		f := &l.fields[i]
		offset := f.offset(regs[f.slot])
		key, excess = key|offset<<(f.shift&63), excess|offset&^f.mask
	}
	return key, excess == 0
}

// pack writes the key of the registers, and reports whether they fit the layout.
func (l *layout) pack(key []uint64, regs []machine.Value) bool {
	clear(key)
	var excess uint64
	for i := range l.fields {
		f := &l.fields[i]
		offset := f.offset(regs[f.slot])
		key[f.word] |= offset << (f.shift & 63)
		excess |= offset &^ f.mask
	}
	return excess == 0
}

func (l *layout) unpack(regs []machine.Value, key []uint64) {
	for i := range l.fields {
		f := &l.fields[i]
		regs[f.slot] = f.base + machine.Value(key[f.word]>>(f.shift&63)&f.mask<<(f.stride&1))
	}
}

// keyOf returns the key of u, which belongs to t.
func (d *directory) keyOf(t *table, u solve.Unknown) []uint64 {
	if t.words == 1 {
		return d.keys[u : u+1]
	}
	return t.arena[d.keys[u]:][:t.words]
}

// load sets the live registers to the state of u, and returns its table.
func (d *directory) load(regs []machine.Value, u solve.Unknown) *table {
	t := d.tables[d.homes[u]]
	t.unpack(regs, d.keyOf(t, u))
	return t
}

// cell returns the cell that holds the key's unknown, or else the empty one where it belongs.
func (d *directory) cell(t *table, key []uint64) *int32 {
	if t.dense {
		return &t.cells[key[0]]
	}
	var hash uint64
	for _, word := range key {
		hi, lo := bits.Mul64(hash^word, 0x9e3779b97f4a7c15)
		hash = hi ^ lo
	}
	for mask := uint64(len(t.cells) - 1); ; hash++ {
		cell := &t.cells[hash&mask]
		if *cell == 0 || slices.Equal(d.keyOf(t, solve.Unknown(*cell-1)), key) {
			return cell
		}
	}
}

// find returns the unknown of the registers' state, if it has one. It changes nothing but the buffer.
func (d *directory) find(t *table, regs []machine.Value, buffer []uint64) (solve.Unknown, bool) {
	key := buffer[:t.words]
	if !t.pack(key, regs) {
		return 0, false
	}
	cell := *d.cell(t, key)
	return solve.Unknown(cell - 1), cell != 0
}

// intern returns the unknown of the registers' state, which is new if the state is.
func (d *directory) intern(t *table, regs []machine.Value) solve.Unknown {
	fits := false
	if t.words == 1 {
		t.key[0], fits = t.packWord(regs)
	} else {
		fits = t.pack(t.key, regs)
	}
	if !fits {
		d.repack(t, regs)
		t.pack(t.key, regs)
	}
	cell := d.cell(t, t.key)
	if *cell != 0 {
		return solve.Unknown(*cell - 1)
	}
	u := solve.Unknown(len(d.keys))
	d.keys, d.homes = append(roomy(d.keys), d.store(t)), append(roomy(d.homes), t.id)
	*cell = int32(u) + 1
	if t.count++; !t.dense && 2*t.count > len(t.cells) {
		d.rehash(t)
	}
	return u
}

// roomy doubles the capacity of a full slice, where append would add a quarter and copy far more often.
func roomy[T any](s []T) []T {
	if len(s) == cap(s) {
		return append(make([]T, 0, 2*len(s)+16), s...)
	}
	return s
}

// store returns the entry of the directory for t.key.
func (d *directory) store(t *table) uint64 {
	if t.words == 1 {
		return t.key[0]
	}
	t.arena = append(t.arena, t.key...)
	d.bytes += 8 * t.words
	return uint64(len(t.arena) - t.words)
}

// repack widens the fields that the registers do not fit.
func (d *directory) repack(t *table, regs []machine.Value) {
	old := *t
	t.fields, t.arena = slices.Clone(t.fields), nil
	d.bytes -= 8 * len(old.arena)
	t.layouts++
	for i := range t.fields {
		f := &t.fields[i]
		if v := regs[f.slot]; f.offset(v) > f.mask {
			f.widen(v)
		} else if t.layouts >= 64 && t.layouts%16 == 0 {
			// Many variables that grow one after the other would take quadratic time.
			f.widen(f.base + machine.Value(f.mask+1)<<(f.stride+1))
		}
	}
	t.arrange()
	t.key = make([]uint64, t.words)
	scratch := make([]machine.Value, len(regs))
	for _, cell := range t.cells {
		if cell != 0 {
			old.unpack(scratch, d.keyOf(&old, solve.Unknown(cell-1)))
			t.pack(t.key, scratch)
			d.keys[cell-1] = d.store(t)
		}
	}
	d.rehash(t)
}

// rehash makes new cells, with room to spare.
func (d *directory) rehash(t *table) {
	old, size := t.cells, bits.Len(uint(3*t.count+3))
	if t.dense = t.words == 1 && t.bits <= size+3; t.dense {
		size = t.bits
	}
	t.cells = make([]int32, 1<<size)
	if t.key == nil {
		t.key = make([]uint64, t.words)
	}
	d.bytes += 4 * (len(t.cells) - len(old))
	for _, cell := range old {
		if cell != 0 {
			*d.cell(t, d.keyOf(t, solve.Unknown(cell-1))) = cell
		}
	}
}
