# A line with a speed limit in its second block.
strilka: 1
name: Limit
track:
  - {from: west, to: j1, section: Б0, length: 1500}
  - {from: j1, to: j2, section: Б1, length: 1500, speed: 40}
  - {from: j2, to: j3, section: Б2, length: 1500}
  - {from: j3, to: east, section: Б3, length: 1500}
sections:
  Б0: {kind: block}
  Б1: {kind: block}
  Б2: {kind: block}
  Б3: {kind: block}
signals:
  5: {kind: block, at: j1, into: Б1}
  3: {kind: block, at: j2, into: Б2}
  1: {kind: block, at: j3, into: Б3}
