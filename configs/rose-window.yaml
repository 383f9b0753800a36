description: "Gallery: a rose window, from rings of roundels that may not follow each other freely"
maps:
  - {name: rim, color: "#ff5a3c", affine: [[0.2, 0, 0], [0, 0.2, 0.8]]}
  - {name: ring, color: "#38a0ff", affine: [[0.125, 0, 0.49*sin(pi/12)], [0, 0.125, 0.49*cos(pi/12)]]}
  - {name: eye, color: "#ffd45e", affine: [[0.36*cos(pi/12), -0.36*sin(pi/12), 0], [0.36*sin(pi/12), 0.36*cos(pi/12), 0]]}
  - {name: jewel, color: "#5fe0a0", affine: [[0.055, 0, 0.96*sin(pi/12)], [0, 0.055, 0.96*cos(pi/12)]]}
symmetry: {rotation: 12}
driver:
  type: markov
  transition:
    - [0.55, 0.24, 0.15, 0.06]
    - [0.6, 0.2, 0.14, 0.06]
    - [0.6, 0.25, 0.1, 0.05]
    - [0.7, 0.15, 0.15, 0]
image: {background: dark, supersample: 2}
