description: "Gallery: an infinite family of florets, set at the golden angle"
params: {turn: pi*(3 - sqrt(5)), fall: 0.988, size: 0.118}
maps:
  - count: inf
    weight: fall^(1.7*i)
    color: 1 - fall^(1.3*i)
    color_speed: 0.72
    complex: fall^i * exp(I*turn*i) * (1 + size*z)
view: {x: [-1.2, 1.2], y: [-1.2, 1.2]}
image: {palette: "#ffe27a, #ffb020, #e8641b, #8f2a2a, #3f7a4a", background: dark, supersample: 2}
