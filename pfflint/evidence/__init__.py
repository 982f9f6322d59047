"""Find out whose bases each column holds, whatever its label and its genome file say."""
