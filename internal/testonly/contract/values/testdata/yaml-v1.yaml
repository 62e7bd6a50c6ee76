--- # concurrent.Map
"": "4444"
<z>: "22"
aa: é
b: "22"
cc: "1"
m: "333"
--- # bimap.Map
"": "4444"
<z>: "22"
aa: é
cc: "1"
m: "333"
--- # bimap.Frozen
"": "4444"
<z>: "22"
aa: é
cc: "1"
m: "333"
--- # Inverse
"": "4444"
<z>: "22"
aa: é
cc: "1"
m: "333"
--- # Ordered
"": "4444"
<z>: "22"
aa: é
cc: "1"
m: "333"
--- # OrderedSnapshot
"": "4444"
<z>: "22"
aa: é
cc: "1"
m: "333"
--- # Multi
- key: m
  value: "1"
- key: b
  value: "22"
- key: m
  value: "333"
- key: <z>
  value: "22"
- key: aa
  value: é
- key: ""
  value: "4444"
- key: cc
  value: "1"
--- # MultiSnapshot
- key: m
  value: "1"
- key: b
  value: "22"
- key: m
  value: "333"
- key: <z>
  value: "22"
- key: aa
  value: é
- key: ""
  value: "4444"
- key: cc
  value: "1"
--- # ManyToOne
- key: b
  value: "22"
- key: m
  value: "333"
- key: <z>
  value: "22"
- key: aa
  value: é
- key: ""
  value: "4444"
- key: cc
  value: "1"
--- # OneToMany
- key: m
  value: "333"
- key: <z>
  value: "22"
- key: aa
  value: é
- key: ""
  value: "4444"
- key: cc
  value: "1"
--- # Symmetric
- key: "333"
  value: m
- key: "22"
  value: <z>
- key: aa
  value: é
- key: ""
  value: "4444"
- key: "1"
  value: cc
--- # SymmetricSnapshot
- key: "333"
  value: m
- key: "22"
  value: <z>
- key: aa
  value: é
- key: ""
  value: "4444"
- key: "1"
  value: cc
--- # Persistent
- key: m
  value: "333"
- key: <z>
  value: "22"
- key: aa
  value: é
- key: ""
  value: "4444"
- key: cc
  value: "1"
--- # Table
- a: b
  b: "22"
- a: m
  b: "333"
- a: <z>
  b: "22"
- a: aa
  b: é
- a: ""
  b: "4444"
- a: cc
  b: "1"
--- # Snapshot
- a: b
  b: "22"
- a: m
  b: "333"
- a: <z>
  b: "22"
- a: aa
  b: é
- a: ""
  b: "4444"
- a: cc
  b: "1"
--- # Sequences
version: 2
rows:
    - a: ""
      b: "4444"
    - a: <z>
      b: "22"
    - a: cc
      b: "1"
    - a: m
      b: "1"
    - a: aa
      b: é
    - a: b
      b: "22"
inserted: [3, 5, 1, 4, 0, 2]
sequences: {second: [3, 2, 5, 4, 1, 0]}
--- # List
- a: b
  b: "22"
- a: cc
  b: "1"
- a: m
  b: "1"
- a: aa
  b: é
- a: <z>
  b: "22"
- a: ""
  b: "4444"
--- # ListSnapshot
- a: b
  b: "22"
- a: cc
  b: "1"
- a: m
  b: "1"
- a: aa
  b: é
- a: <z>
  b: "22"
- a: ""
  b: "4444"
--- # DupIndexer
- m
- b
- <z>
- aa
- ""
- cc
--- # intern.Frozen
- m
- b
- <z>
- aa
- ""
- cc
--- # DupIndexerOf
- a: m
  b: "1"
- a: b
  b: "22"
- a: m
  b: "333"
- a: <z>
  b: "22"
- a: aa
  b: é
- a: ""
  b: "4444"
- a: cc
  b: "1"
--- # FrozenOf
- a: m
  b: "1"
- a: b
  b: "22"
- a: m
  b: "333"
- a: <z>
  b: "22"
- a: aa
  b: é
- a: ""
  b: "4444"
- a: cc
  b: "1"
--- # Local
- m
- b
- <z>
- aa
- ""
- cc
--- # LocalOf
- a: m
  b: "1"
- a: b
  b: "22"
- a: m
  b: "333"
- a: <z>
  b: "22"
- a: aa
  b: é
- a: ""
  b: "4444"
- a: cc
  b: "1"
--- # Pool
"":
    id: 9
    holders: 1
<z>:
    id: 7
    holders: 1
aa:
    id: 8
    holders: 1
b:
    id: 6
    holders: 1
cc:
    id: 10
    holders: 1
m:
    id: 5
    holders: 2
