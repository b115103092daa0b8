"""From grids to a problem.

The experts and the projects are the main tables. Any other, such as a rate card or a list of leave, is an extra table.
`assembly` runs the whole reading, and each package uses only those after it: `discovery` and `entities`, `calendar`,
`money` and `network`, `rows`, `skills`, `sheets`.
"""
