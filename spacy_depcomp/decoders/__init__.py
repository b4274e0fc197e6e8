"""From scores or transitions to trees. Knows neither spaCy nor thinc."""
