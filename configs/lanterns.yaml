description: "Gallery: an infinite spiral of glass globes, each of which has the whole spiral inside"
params: {fall: 0.93, size: 0.35, lens: 0.2, aside: 0.3}
maps:
  - name: glass
    from: globe
    to: globe
    p: 0.22
    random: {t: [0, 1], a: [0, 2*pi]}
    color: 0.25 + 0.25*cos(a - 2)
    color_speed: 1
    complex: sqrt(1 - t^3)*cis(a + 0.7*sin(a - 2.2))
  # The next two end with a Möbius map of the disc, which moves the centre aside.
  - name: ray
    from: globe
    to: globe
    p: 0.15
    count: 48
    random: {t: [0, 1]}
    color: 1 - 0.6*t^2
    color_speed: 1
    complex: >-
      w = t/sqrt(t^2 + 4*(1 - t))*cis(i*pi/24 + 1.5*t^2) + 0.02*t*z;
      (w + aside*cis(2.2))/(1 + aside*cis(-2.2)*w)
  - name: reflection
    from: spiral
    to: globe
    p: 0.63
    color: 1 - 0.2*hypot(x, y)
    color_speed: 0.7
    complex: >-
      near = lens*z*cis(0.1*abs(z)); w = 2*near/(1 + norm(near));
      (w + aside*cis(2.2))/(1 + aside*cis(-2.2)*w)
  - from: globe
    to: spiral
    p: 0.93
    count: inf
    weight: fall^(1.7*i)*(1 - fall^i)^1.5
    color: (1 - fall^(0.6*i))^2 + 0.5*(hash(i) - 0.5)
    color_speed: 0.5
    complex: 6*fall^i*cis(2.39996*i)*(1 + size*z*cis(0.9))
  - {name: glow, from: globe, to: spiral, p: 0.07, random: {t: [0, 1], a: [0, 2*pi]}, color: 0.55 + 0.5*t^2, color_speed: 1, complex: -0.6*log(t)*cis(a)}
driver: {type: graph}
render: {states: [spiral], quality: 300}
view: {x: [-2, 3], y: [-2, 3]}
image:
  mix: rgb
  palette: "#6020e0, #2050ff, 0.35:#10c0f0, 0.5:#d050b0, 0.65:#ff6030, 0.8:#ffb040, #fff0c0"
  background: dark
  supersample: 2
  brightness: 1.15
  knee: 0.03
  gamma: 1.2
  line_weight: 1
