params: {a: -0.4, b: 0.6}
maps:
  - {p: 1, complex: sqrt(z - (a + b*I))}
  - {p: 1, complex: -sqrt(z - (a + b*I))}
view: {x: [-1.6, 1.6], y: [-1.6, 1.6]}
