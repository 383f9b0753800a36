description: "Leśniak, figure 1 (a): a de Bruijn cycle over maps 1 to 6"
maps:
  - {count: inf, affine: [[0.5, 0, cos(2*i)/2], [0, 0.5, sin(2*i)/2]]}
driver: {type: de-bruijn, order: 4, alphabet: [1, 2, 3, 4, 5, 6]}
start: [0, 0]
view: {x: [-1.1, 1.1], y: [-1.1, 1.1]}
image: {palette: gold, smooth: 8, smooth_least: 6}
