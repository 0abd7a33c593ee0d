# The packaged moving-block line in small: 1600 m of it, so that trains soon meet.
strilka: 1
name: Short moving block
stations:
  Dubova: {sections: [1ПД]}
  Berezova: {sections: [1ПБ]}
lines:
  Dubova-Berezova: {section: 1Б, block: moving, from: Dubova}
track:
  - {from: west, to: dw, section: ЗХ, length: 300}
  - {from: dw, to: 2.toe, section: 2СП, length: 30}
  - {from: 2.plus, to: d1w, section: 2СП, length: 60}
  - {from: 2.minus, to: d2w, section: 2СП, length: 62}
  - {from: d1w, to: d1e, section: 1ПД, length: 250}
  - {from: d2w, to: d2e, section: 2ПД, length: 250}
  - {from: d1e, to: 1.plus, section: 1СП, length: 60}
  - {from: d2e, to: 1.minus, section: 1СП, length: 62}
  - {from: 1.toe, to: de, section: 1СП, length: 30}
  - {from: de, to: j1, section: 1Б, length: 400}
  - {from: j1, to: j2, section: 2Б, length: 400}
  - {from: j2, to: j3, section: 3Б, length: 400}
  - {from: j3, to: bw, section: 4Б, length: 400}
  - {from: bw, to: 12.toe, section: 12СП, length: 30}
  - {from: 12.plus, to: b1w, section: 12СП, length: 60}
  - {from: 12.minus, to: b2w, section: 12СП, length: 62}
  - {from: b1w, to: b1e, section: 1ПБ, length: 250}
  - {from: b2w, to: b2e, section: 2ПБ, length: 250}
  - {from: b1e, to: 11.plus, section: 11СП, length: 60}
  - {from: b2e, to: 11.minus, section: 11СП, length: 62}
  - {from: 11.toe, to: be, section: 11СП, length: 30}
  - {from: be, to: east, section: СХ, length: 300}
sections:
  ЗХ: {kind: block}
  1Б: {kind: block}
  2Б: {kind: block}
  3Б: {kind: block}
  4Б: {kind: block}
  СХ: {kind: block}
  1ПД: {kind: track}
  2ПД: {kind: track}
  1ПБ: {kind: track}
  2ПБ: {kind: track}
signals:
  ЧД: {kind: entry, at: dw, into: 2СП}
  НД: {kind: entry, at: de, into: 1СП}
  Ч1Д: {kind: exit, at: d1e, into: 1СП}
  Ч2Д: {kind: exit, at: d2e, into: 1СП}
  Н1Д: {kind: exit, at: d1w, into: 2СП}
  Н2Д: {kind: exit, at: d2w, into: 2СП}
  ЧБ: {kind: entry, at: bw, into: 12СП}
  НБ: {kind: entry, at: be, into: 11СП}
  Ч1Б: {kind: exit, at: b1e, into: 11СП}
  Ч2Б: {kind: exit, at: b2e, into: 11СП}
  Н1Б: {kind: exit, at: b1w, into: 12СП}
  Н2Б: {kind: exit, at: b2w, into: 12СП}
