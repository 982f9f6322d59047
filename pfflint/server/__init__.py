"""The language server. These four of its modules need the extra `lsp`:

protocol      handles the editor's messages
actions       answers its requests for fixes, and for accepting a finding
editor        keeps its open texts, and runs their checks one at a time
translator    puts findings and edits into the protocol's terms
"""
