"""From an imported file to a plan: the sheet that asks for radio, links and goal, and remarks on unreal plans."""
