"""The defender's side: hardening is interdiction one level up, in which the attacker is the operator."""
