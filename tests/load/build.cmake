# The linker sends this test's allocations, and the library's, through functions that can fail them.
target_link_options(load_out_of_memory PRIVATE
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc)
