"""The statements of the paper. The registry collects `CLAIMS` from every module here."""
