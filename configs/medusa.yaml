description: "Gallery: jellyfish, from a graph that bends one forking vein into bells, and a swarm into itself"
params: {fork: 0.3, tilt: 0.35}
maps:
  # A flat lobe, with x across it and y along it: two halves, the fork that joins them, and a skin.
  - {from: lobe, to: lobe, p: 0.385, color: 0.5, color_speed: 0.15, formula: [x/2 - 1/2, fork + (1 - fork)*y]}
  - {from: lobe, to: lobe, p: 0.385, color: 0.5, color_speed: 0.15, formula: [x/2 + 1/2, fork + (1 - fork)*y]}
  - {from: lobe, to: lobe, p: 0.04, random: {t: [-1, 1]}, color: 0.45, color_speed: 1, formula: [t*abs(t)*(3 - 2*abs(t))/2, fork*abs(t)]}
  # The skin ignores its point. Taking it from the swarm connects the graph, as guided sampling needs.
  - {from: swarm, to: lobe, p: 0.19, random: {s: [-1, 1], t: [0, 1]}, color: 0.1, color_speed: 1, formula: [s, sqrt(t)]}
  - name: bell
    from: lobe
    to: swarm
    p: 0.22
    count: 16
    color_speed: 0
    complex: >-
      u = re(z); v = im(z); around = (i + u/2)*pi/8; down = 1.85*v*(1 - 0.07*u^2*v^2);
      r = sin(down)*(1 - 0.04*u^2*v + 0.12*v^8*(1 + 0.5*sin(3*around)));
      r*cos(around) + I*(0.8*cos(down) + tilt*r*sin(around))
  - name: heart
    from: lobe
    to: swarm
    p: 0.08
    count: 8
    color: 1 - 0.15*y
    color_speed: 0.95
    complex: >-
      u = re(z); around = (i + u/2)*pi/4; down = 1.7*im(z)*(1 - 0.35*u^2); r = 0.55*sin(down);
      r*cos(around) + I*(0.15 + 0.42*cos(down) + tilt*r*sin(around))
  - name: frill
    from: lobe
    to: swarm
    p: 0.27
    count: 5
    random: {t: [0, 1]}
    color: 1 - 0.38*t
    color_speed: 0.95
    complex: >-
      s = t^1.3; v = im(z); reach = 0.8*v*sqrt(s)*(1 - s);
      twist = 9*s + 2*i + 0.9*v*sin(45*s + i) + 0.3*v^3*sin(131*s);
      0.55*sqrt(s)*sin(5*s + 1.26*i) + reach*cos(twist)
      + I*(0.3 - (3.6 + 1.7*hash(i))*s + reach*(0.5*sin(twist) + 0.3*v*cos(45*s + i)))
  - name: tentacle
    from: lobe
    to: swarm
    p: 0.11
    count: 64
    weight: 0.15 + hash(i + 99)^3
    random: {t: [0, 1]}
    color: 0.45 - 0.4*t
    color_speed: 0.9
    complex: >-
      s = (1 - sqrt(t))*(3 + 5*hash(i)); around = (i + 0.5)*pi/32;
      1.07*cos(around)*(0.65 + 0.35*exp(-s)) + 0.14*s*sin(1.3*s + 2*sin(around) + 2*hash(i + 50))
      + 0.003*re(z)*(1 + sin(70*s)^9) + I*(tilt*1.07*sin(around) - 0.2 - s)
  - {name: glow, from: swarm, to: swarm, p: 0.14, random: {t: [0, 1], a: [0, 2*pi]}, color_speed: 0, complex: z - 0.22*log(t)*cis(a)}
  - name: plankton
    from: lobe
    to: swarm
    p: 0.01
    count: 900
    weight: i^-0.8
    random: {t: [0, 1], a: [0, 2*pi]}
    color: 0.45*hash(i + 2000)
    color_speed: 1
    complex: 8*hash(i) - 4 + I*(8*hash(i + 1000) - 6) + 0.06*i^-0.45*t^0.3*cis(a)
  - {from: swarm, to: swarm, p: 0.11, color: 0.15, color_speed: 0.3, complex: 0.4*cis(0.12)*z - 1.95 - 1.15*I}
  - {from: swarm, to: swarm, p: 0.06, color: 0.15, color_speed: 0.45, complex: 0.3*cis(-0.25)*z + 2.1 - 2.5*I}
driver: {type: graph}
final: {complex: (z + 0.35*sin(0.8*im(z)))*cis(-0.2)}
render: {states: [swarm], quality: 300}
view: {x: [-3.1, 1.9], y: [-5.6, 1.4]}
image:
  size: 1700x2400
  mix: rgb
  palette: "#2040e0, 0.2:#1890ff, 0.45:#70f0ff, 0.62:#b060ff, 0.8:#ff5080, #ffb050"
  background_corners: "#03101f, #072342, #010208, #02040e"
  supersample: 2
  brightness: 1.7
  knee: 0.13
  gamma: 1.5
  line_weight: 1
