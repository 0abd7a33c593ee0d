# A passing loop with a shunt signal, М5, that a shunt from 2П can stop behind.
strilka: 1
name: Reversing
timings: {cancel_train: 120, release: 120}
track:
  - {from: west, to: w2, section: 2ЧН, length: 600}
  - {from: w2, to: w1, section: 1ЧН, length: 600}
  - {from: w1, to: w0, section: ЧП, length: 100}
  - {from: w0, to: 2.toe, section: 2СП, length: 15}
  - {from: 2.plus, to: wI, section: 2СП, length: 50}
  - {from: 2.minus, to: wII, section: 2СП, length: 50}
  - {from: wI, to: eI, section: ІП, length: 500}
  - {from: wII, to: eII, section: 2П, length: 500}
  - {from: eI, to: 1.plus, section: 1СП, length: 50}
  - {from: eII, to: 3.toe, section: 3СП, length: 15}
  - {from: 3.plus, to: t, section: 3СП, length: 50}
  - {from: t, to: stop, section: ТП, length: 150}
  - {from: 3.minus, to: j13, section: 3СП, length: 45}
  - {from: j13, to: 1.minus, section: 1СП, length: 150}
  - {from: 1.toe, to: e0, section: 1СП, length: 15}
  - {from: e0, to: e1, section: НП, length: 100}
  - {from: e1, to: e2, section: 1НН, length: 600}
  - {from: e2, to: east, section: 2НН, length: 600}
sections:
  2ЧН: {kind: block}
  1ЧН: {kind: block}
  1НН: {kind: block}
  2НН: {kind: block}
  ІП: {kind: track}
  2П: {kind: track}
signals:
  Ч: {kind: entry, at: w1, into: ЧП}
  Н: {kind: entry, at: e1, into: НП}
  М2: {kind: shunt, at: w0, into: 2СП}
  М1: {kind: shunt, at: e0, into: 1СП}
  М3: {kind: shunt, at: t, into: 3СП}
  Н1: {kind: exit, at: wI, into: 2СП, shunt: true}
  Н2: {kind: exit, at: wII, into: 2СП, shunt: true}
  Ч1: {kind: exit, at: eI, into: 1СП, shunt: true}
  Ч2: {kind: exit, at: eII, into: 3СП, shunt: true}
  М5: {kind: shunt, at: j13, into: 3СП}
