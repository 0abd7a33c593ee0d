# Every method of train detection, on a single line between two halts.
#
#  ІП ─ Ч1 ─ АП ─ Л1 ─ Л2 ─ Л3 ─ Ч ─ БП ─ ІІП
strilka: 1
name: Detection
track:
  - {from: west, to: a, section: ІП, length: 850}
  - {from: a, to: b, section: АП, length: 200}
  - {from: b, to: c, section: Л1, length: 2400}
  - {from: c, to: d, section: Л2, length: 3000}
  - {from: d, to: e, section: Л3, length: 2000}
  - {from: e, to: f, section: БП, length: 200}
  - {from: f, to: east, section: ІІП, length: 850}
sections:
  ІП: {kind: track, frequency: 420, keying: 8}
  АП: {detection: axles}
  Л1: {kind: block, frequency: 25, feed: c}
  Л2: {kind: block, detection: axles}
  Л3: {kind: block, frequency: 50, feed: e}
  БП: {frequency: 4545}
  ІІП: {kind: track, detection: tonal, feed: east}
signals:
  Ч1: {kind: exit, at: a, into: АП}
  Н: {kind: entry, at: b, into: АП}
  Ч: {kind: entry, at: e, into: БП}
  Н2: {kind: exit, at: f, into: БП}
stations:
  Zakhidna: {sections: ІП}
  Skhidna: {sections: ІІП}
