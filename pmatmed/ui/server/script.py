"""The script that Streamlit runs for each event of a tab."""

# A new worker process imports the script that ran last, and must not draw a page.
if __name__ == "__main__":
    from pmatmed.ui.shell import main

    main()
