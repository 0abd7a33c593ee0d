# A station so short that a train crosses it in half a minute.
strilka: 1
name: Small
track:
  - {from: west, to: a, section: W, length: 150}
  - {from: a, to: b, section: A, length: 30}
  - {from: b, to: 2.toe, section: 2S, length: 10}
  - {from: 2.plus, to: w1, section: 2S, length: 30}
  - {from: 2.minus, to: w2, section: 2S, length: 30}
  - {from: w1, to: e1, section: T1, length: 120}
  - {from: w2, to: e2, section: T2, length: 120}
  - {from: e1, to: 1.plus, section: 1S, length: 30}
  - {from: e2, to: 1.minus, section: 1S, length: 30}
  - {from: 1.toe, to: c, section: 1S, length: 10}
  - {from: c, to: east, section: E, length: 150}
sections: {W: {kind: block}, E: {kind: block}, T1: {kind: track}, T2: {kind: track}}
signals:
  In: {kind: entry, at: a, into: A}
  Back: {kind: entry, at: c, into: 1S}
  Out1: {kind: exit, at: e1, into: 1S}
  Out2: {kind: exit, at: e2, into: 1S}
