- id: AE
  name: A. Example
  roles: process safety engineer
  organisation: Example Chemicals Ltd
  department: Engineering
  competence: {subject: Hazard analysis and SIL allocation, since: 2020-05-12, until: 2030-05-11}

- id: BS
  name: B. Sample
  roles: instrument engineer
  organisation: Example Chemicals Ltd
  department: Engineering
  competence: {subject: Design of safety instrumented systems, since: 2021-02-01, until: 2031-01-31}

- id: CM
  name: C. Model
  roles: plant manager
  organisation: Example Chemicals Ltd
  department: Operations
  competence: {subject: Functional safety for managers, since: 2022-03-08, until: 2030-03-07}

- id: DP
  name: D. Placeholder
  roles: technician
  organisation: Example Chemicals Ltd
  department: Maintenance
  competence: {subject: Proof testing, since: 2022-09-20, until: 2028-09-19}

- id: ES
  name: E. Specimen
  roles: technician
  organisation: Example Chemicals Ltd
  department: Maintenance
  competence: {subject: Proof testing, since: 2022-09-20, until: 2028-09-19}

- id: FI
  name: F. Invented
  roles: [assessor, auditor]
  organisation: Imaginary Assessments Ltd
  independence: organisation
  competence: {subject: Functional safety assessment, since: 2018-11-05, until: 2030-11-04}
