// Streamlit keeps the scroll position from one page to the next.
document.querySelector('[data-testid="stMain"]')?.scrollTo(0, 0);
