kind: student
df: 5
