maps:
  - {name: a1, from: A, to: A, p: 1/2, affine: [[0.5, 0, 0.5], [0, 0.5, 0]]}
  - {name: a2, from: B, to: A, p: 1/4, affine: [[0.5, 0, 0], [0, 0.5, 0]]}
  - {name: a3, from: B, to: A, p: 1/4, affine: [[0.5, 0, 0.5], [0, 0.5, 0.5]]}
  - {name: b1, from: A, to: B, p: 1/4, affine: [[0.5, 0, 0], [0, 0.5, 0]]}
  - {name: b2, from: A, to: B, p: 1/2, affine: [[0.5, 0, 0.5], [0, 0.5, 0.5]]}
  - {name: b3, from: B, to: B, p: 1/4, affine: [[0.5, 0, 0], [0, 0.5, 0.5]]}
driver: {type: graph}
view: {x: [0, 1], y: [0, 1]}
