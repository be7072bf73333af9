export record Point(x: number, y: number)

return { at = Point }
