# Tests the book and publishes it to GitHub Pages. This workflow has not yet been run on GitHub.
# In the repository's settings, set Pages > Source to "GitHub Actions".
name: book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    env:
      BOOK_REPOSITORY: ${{ github.repository }}
      LMLIB_REQUIRE_DATA: "1"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: >-
          sudo apt-get update &&
          sudo apt-get install -y --no-install-recommends poppler-utils latexmk texlive-xetex
          texlive-latex-extra texlive-fonts-recommended fonts-texgyre fonts-texgyre-math
      - run: make data
      - run: make test
      - run: make check-install check-notebooks
      - run: make check-pdf check-site
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v6
        with:
          name: notebooks
          path: _build/html/notebooks

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab opens notebooks from a repository and not from a site, so the plain ones get a branch,
  # which each run replaces.
  notebooks:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - run: git switch --orphan notebooks
      - uses: actions/download-artifact@v7
        with:
          name: notebooks
      - run: |
          git add --all
          git -c user.name="github-actions[bot]" \
            -c user.email="github-actions[bot]@users.noreply.github.com" \
            commit --quiet --message "Plain notebooks of $GITHUB_SHA"
          git push --force origin notebooks
