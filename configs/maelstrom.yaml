description: "Gallery: a ring of dye in Thomas's cyclic flow, whose step is held for some hundreds of turns"
params: {drag: 0.18, radius: 14, step: 0.05, time: 300}
maps:
  # The dye starts on a ring about the line x = y = z: anywhere on it, or at one of 900 spots.
  - name: veil
    random: {t: [0, 2*pi]}
    color: 0
    color_speed: 1
    formula: [radius*cos(t), radius*cos(t + 2*pi/3), radius*cos(t - 2*pi/3)]
  - name: thread
    count: 900
    weight: 0.05 + hash(i)^6
    color: 0.1
    color_speed: 1
    formula: [radius*cos(i), radius*cos(i + 2*pi/3), radius*cos(i - 2*pi/3)]
  # Steps of uneven length join up into lines.
  - name: flow
    random: {h: [0.8*step, 1.2*step]}
    color: 1
    color_speed: 1.8/time
    formula: [x + h*(sin(y) - drag*x), y + h*(sin(z) - drag*y), z + h*(sin(x) - drag*z)]
driver:
  type: semi-markov
  transition: [[0, 0, 1], [0, 0, 1], [0.7, 0.3, 0]]
  hold: [{pmf: [1]}, {pmf: [1]}, {weight: exp(-(k/time)^4)}]
plot: [(x - y)/sqrt(2), (x + y - 2*z)/sqrt(6)]
render: {quality: 200}
view: {x: [-8, 8], y: [-8, 8]}
image:
  palette: "#101860, 0.25:#1860e0, 0.44:#20c0d8, 0.56:#f0c878, 0.66:#ff7028, 0.8:#ffc060, #fff8e0"
  background: dark
  supersample: 2
  brightness: 1.5
  knee: 0.009
  gamma: 1.3
  line_weight: 1
