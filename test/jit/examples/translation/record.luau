-- A record's field is at a fixed offset once its schema is known.
record Point(x, y)

function f(point)
	return point.x + point.y
end

f(Point(1, 2))
