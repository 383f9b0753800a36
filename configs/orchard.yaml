description: "Gallery: a tree in ink; a graph keeps its wood apart from its blossom"
params: {spread: 0.5, lean: 0.36}
maps:
  - {from: wood, to: wood, color: 0, affine: [[0.5, 0, -0.5], [0, 0.5, 0]]}
  - {from: wood, to: wood, color: 0, affine: [[0.5, 0, 0.5], [0, 0.5, 0.5]]}
  - {from: wood, to: wood, color: 0, affine: [[0.5, 0, -0.5], [0, 0.5, 0.5]]}
  - {from: wood, to: wood, color: 0, affine: [[0.5, 0, 0.5], [0, 0.5, 0]]}
  - {from: wood, to: tree, p: 0.035, color: 0, color_speed: 1, affine: [[0.042, 0, 0], [0, 1.01, 0]]}
  - {from: tree, to: tree, p: 0.42, color: 0.75, color_speed: 0.09, affine: [[0.7*cos(spread), -0.7*sin(spread), -0.012], [0.7*sin(spread), 0.7*cos(spread), 0.99]]}
  - {from: tree, to: tree, p: 0.42, color: 1, color_speed: 0.12, affine: [[-0.72*cos(lean), 0.72*sin(lean), 0.012], [0.72*sin(lean), 0.72*cos(lean), 0.99]]}
  - {from: tree, to: tree, p: 0.125, color: 0.6, color_speed: 0.15, affine: [[0.42*cos(1.05), 0.42*sin(1.05), 0], [-0.42*sin(1.05), 0.42*cos(1.05), 0.62]]}
driver: {type: graph}
render: {states: [tree]}
image: {palette: "#1a1210, #35201c, #7a2540, #d4456f, #f08a5d", background: light, supersample: 2, gamma: 1.7}
