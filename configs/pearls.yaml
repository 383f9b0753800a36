description: "Gallery: Apollonius's circles, from an infinite family of Möbius maps"
maps:
  - {count: inf, weight: i^-2.2, color: 1.3 - 1/i, color_speed: 0.4, complex: I + I/(1/(z/I - 1) - i/sqrt(3))}
symmetry: {rotation: 3, mirror: true}
# The inversion in the middle circle turns the triangle between three circles into a whole disc.
final: {complex: (2 - sqrt(3))/z}
view: {x: [-1.05, 1.05], y: [-1.05, 1.05]}
image: {palette: gold, background: dark, supersample: 2, gamma: 2.6}
