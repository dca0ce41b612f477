dosx_tests(embed dosx_embed)
