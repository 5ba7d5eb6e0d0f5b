format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 1
    chapters:
      - file: book/means
  - caption: Reference
    chapters:
      - file: book/api
      - file: book/bibliography
