"""Plain checked values: settings, farms, designs, studies and what the core runs."""
