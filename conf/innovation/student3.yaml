kind: student
df: 3
