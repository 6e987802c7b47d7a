grandparent(ann, cy).
grandparent(ann, di).
grandparent(eve, gus).
