package layout

import "math"

// Point is a place in the picture. Y grows downwards.
type Point struct{ X, Y float64 }

// Add returns p moved by q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Scale returns p times a factor.
func (p Point) Scale(factor float64) Point { return Point{p.X * factor, p.Y * factor} }

// Right returns the direction to the right of one who travels along p.
func (p Point) Right() Point { return Point{-p.Y, p.X} }

// Towards returns the direction from p to q, of length 1, and the distance.
func (p Point) Towards(q Point) (direction Point, distance float64) {
	distance = math.Hypot(q.X-p.X, q.Y-p.Y)
	if distance == 0 {
		return Point{0, 1}, 0
	}
	return Point{(q.X - p.X) / distance, (q.Y - p.Y) / distance}, distance
}

// Box is a bridge's place.
type Box struct {
	Centre Point
	Width  float64
}

// Curve is a cubic Bézier curve.
type Curve [4]Point

func (c Curve) at(t float64) Point {
	u := 1 - t
	return c[0].Scale(u * u * u).Add(c[1].Scale(3 * u * u * t)).Add(c[2].Scale(3 * u * t * t)).Add(c[3].Scale(t * t * t))
}

// Route is a link's way from one port to the other.
type Route []Curve

// Line is a route as a series of short, straight pieces, which can be measured.
type Line struct {
	points    []Point
	distances []float64 // from the first point
}

// Line returns the route from its start, or backwards from its end.
func (r Route) Line(backwards bool) Line {
	const pieces = 24
	var l Line
	for i, last := 0, len(r)*pieces; i <= last; i++ {
		n := i
		if backwards {
			n = last - i
		}
		curve := min(n/pieces, len(r)-1)
		p, distance := r[curve].at(float64(n-curve*pieces)/pieces), 0.0
		if i > 0 {
			_, step := l.points[i-1].Towards(p)
			distance = l.distances[i-1] + step
		}
		l.points, l.distances = append(l.points, p), append(l.distances, distance)
	}
	return l
}

// Length returns the line's length.
func (l Line) Length() float64 { return l.distances[len(l.distances)-1] }

// At returns the point that lies a distance along the line and aside to its right, and the
// direction of travel there.
func (l Line) At(distance, aside float64) (p, direction Point) {
	i := 0
	for i < len(l.points)-2 && l.distances[i+1] < distance {
		i++
	}
	direction, _ = l.points[i].Towards(l.points[i+1])
	return l.points[i].Add(direction.Scale(distance - l.distances[i])).Add(direction.Right().Scale(aside)), direction
}

// Clearing returns the point nearest to the line's middle that the other lines keep away from, or else the one
// that they keep farthest from. A sign there cannot be taken for another line's.
func (l Line) Clearing(others []Line) (best Point) {
	const ample, fromEnds, pitch = 18, 20, 8
	most := -1.0
	for off := 0.0; most < ample && off <= max(0, l.Length()/2-fromEnds); off += max(pitch, l.Length()/64) {
		for _, distance := range []float64{l.Length()/2 + off, l.Length()/2 - off} {
			p, _ := l.At(distance, 0)
			room := float64(ample)
			for i := 0; i < len(others) && room > most; i++ {
				room = others[i].distanceTo(p, room)
			}
			if room > most {
				best, most = p, room
			}
		}
	}
	return best
}

// distanceTo returns how far a point is from the line, or the limit if that is less.
func (l Line) distanceTo(p Point, limit float64) float64 {
	for i, to := range l.points[1:] {
		from := l.points[i]
		if p.Y < min(from.Y, to.Y)-limit || p.Y > max(from.Y, to.Y)+limit {
			continue
		}
		direction, length := from.Towards(to)
		along := min(max((p.X-from.X)*direction.X+(p.Y-from.Y)*direction.Y, 0), length)
		_, distance := p.Towards(from.Add(direction.Scale(along)))
		limit = min(limit, distance)
	}
	return limit
}
